// SPDX-License-Identifier: GPL-2.0
/* Packets that were built by hand are received from a ring, which the kernel fills with
 * the head of each frame and its time of arrival.  So an arrival wakes nobody.
 */
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <sys/mman.h>

#include "traffic.h"

#define SLOT_SIZE	256
#define SLOTS		16384

static struct ring {
	const char *netns, *dev;
	struct ring *next;
	char *slots;
	unsigned int head;
	int fd;
} *rings;

static void open_ring(const char *netns, const char *dev)
{
	struct tpacket_req shape = { 4096, SLOTS * SLOT_SIZE / 4096, SLOT_SIZE, SLOTS };
	struct sockaddr_ll link = { .sll_family = AF_PACKET };
	struct ring *r;

	for (r = rings; r; r = r->next)
		if (!strcmp(r->netns, netns) && !strcmp(r->dev, dev))
			return;

	enter(netns);
	r = must_alloc(malloc(sizeof(*r)));
	*r = (struct ring){ .netns = netns, .dev = dev, .next = rings };
	rings = r;
	r->fd = must(socket(AF_PACKET, SOCK_RAW, 0), "packet socket");
	set_option(r->fd, SOL_PACKET, PACKET_VERSION, TPACKET_V2);
	set_option(r->fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, 1);
	must(setsockopt(r->fd, SOL_PACKET, PACKET_RX_RING, &shape, sizeof(shape)), "ring");
	r->slots = mmap(NULL, SLOTS * SLOT_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, r->fd, 0);
	link.sll_protocol = htons(ETH_P_ALL);
	link.sll_ifindex = if_nametoindex(dev);
	if (r->slots == MAP_FAILED || !link.sll_ifindex)
		err(1, "capture on %s", dev);
	must(bind(r->fd, (struct sockaddr *)&link, sizeof(link)), dev);
}

/* A socket that discards everything keeps a host from answering. */
static void discard_all(int fd)
{
	struct sock_filter discard = BPF_STMT(BPF_RET | BPF_K, 0);
	struct sock_fprog program = { 1, &discard };

	must(setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof(program)), "filter");
}

void capture_open(const struct group *g)
{
	int fd = open_server(g, has_tcp_header(&g->opt) ? SOCK_STREAM : SOCK_DGRAM);

	if (fd >= 0)
		discard_all(fd);
	open_ring(g->opt.rx, g->opt.rxdev);
	if (!is_connection(&g->opt))
		return;
	open_ring(g->opt.tx, g->opt.dev);
	for (__u32 i = 0; i < g->count; i++)
		discard_all(open_client(&g->flows[i], SOCK_DGRAM));
}

static void read_frame(const struct tpacket2_hdr *slot, arrival_t *arrived)
{
	const __u8 *frame = (const __u8 *)slot + slot->tp_mac, *ip;
	const struct packet *p;
	const struct group *g;
	struct stamp stamp;

	for (size_t at = 24; at + sizeof(stamp) <= slot->tp_snaplen; at += 2) {
		memcpy(&stamp, frame + at, sizeof(stamp));
		p = find_packet(stamp);
		if (!p)
			continue;
		g = p->flow->group;
		/* An ICMP error quotes a packet, stamp and all. */
		if (g->opt.socket || at < stamp_offset(g) ||
		    (is_connection(&g->opt) && at != ETH_HLEN + stamp_offset(g)))
			return;
		ip = frame + at - stamp_offset(g);
		arrived(p, since_start(slot->tp_sec, slot->tp_nsec),
			g->opt.ipv6 ? ip[0] << 4 | ip[1] >> 4 : ip[1]);
		return;
	}
}

void capture_read(arrival_t *arrived)
{
	for (struct ring *r = rings; r; r = r->next) {
		for (;; r->head = (r->head + 1) % SLOTS) {
			struct tpacket2_hdr *slot = (void *)(r->slots + r->head * SLOT_SIZE);

			if (!(__atomic_load_n(&slot->tp_status, __ATOMIC_ACQUIRE) & TP_STATUS_USER))
				break;
			read_frame(slot, arrived);
			__atomic_store_n(&slot->tp_status, TP_STATUS_KERNEL, __ATOMIC_RELEASE);
		}
	}
}

/* A frame that the ring had no room for would pass for the qdisc's loss. */
void capture_close(void)
{
	struct tpacket_stats stats;
	socklen_t len = sizeof(stats);

	for (struct ring *r = rings; r; r = r->next) {
		must(getsockopt(r->fd, SOL_PACKET, PACKET_STATISTICS, &stats, &len), "ring");
		if (stats.tp_drops)
			errx(1, "the capture missed %u frames", stats.tp_drops);
	}
}
