// SPDX-License-Identifier: GPL-2.0
/* Packets built by hand, which need no socket for each flow.
 *
 * They are received from a ring that the kernel fills with the head of each
 * frame and its time of arrival, so that an arrival wakes nobody.
 */
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/tcp.h>
#include <netinet/udp.h>
#include <sys/mman.h>

#include "traffic.h"

#define SLOT_SIZE	256
#define SLOTS		16384
#define HEADROOM	16
#define ROOMY		0x3fffffff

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

/* A socket that discards everything keeps the receiver from answering. */
static void open_sink(const struct group *g)
{
	struct sock_filter discard = BPF_STMT(BPF_RET | BPF_K, 0);
	struct sock_fprog program = { 1, &discard };
	int fd = open_server(g, g->opt.kind == UDP ? SOCK_DGRAM : SOCK_STREAM);

	if (fd >= 0)
		must(setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof(program)),
		     "filter");
}

void frame_open(struct group *g)
{
	open_ring(g->opt.rx, g->opt.rxdev);
	open_sink(g);
	enter(g->opt.tx);
	g->frame_fd = must(socket(AF_PACKET, SOCK_DGRAM | SOCK_NONBLOCK, 0), "packet socket");
	g->ifindex = if_nametoindex(g->opt.dev);
	if (!g->ifindex)
		err(1, "%s", g->opt.dev);
	set_option(g->frame_fd, SOL_SOCKET, SO_SNDBUFFORCE, ROOMY);
	mark_socket(g, g->frame_fd);
}

static __u32 add_words(__u32 sum, const void *data, size_t len)
{
	__u16 word;

	for (; len; len -= 2, data += 2) {
		memcpy(&word, data, 2);
		sum += word;
	}
	return sum;
}

static __u16 checksum(__u32 sum)
{
	sum = (sum & 0xffff) + (sum >> 16);
	return (__u16)~(sum + (sum >> 16)) ?: 0xffff;
}

/* Returns the sum of the pseudo-header. */
static __u32 put_ip(void *to, const struct group *g, const union address *src,
		    const union address *dst, unsigned int size)
{
	__u8 protocol = g->opt.kind == UDP ? IPPROTO_UDP : IPPROTO_TCP;
	__u16 payload = htons(size - ip_header_size(g));
	__u32 sum = htons(protocol) + payload;
	struct iphdr ip = {
		.version = 4, .ihl = 5, .tos = g->opt.tos, .tot_len = htons(size),
		.ttl = 64, .protocol = protocol,
		.saddr = src->v4.sin_addr.s_addr, .daddr = dst->v4.sin_addr.s_addr,
	};

	if (g->opt.ipv6) {
		struct ip6_hdr ip6 = { .ip6_src = src->v6.sin6_addr, .ip6_dst = dst->v6.sin6_addr };

		ip6.ip6_flow = htonl(6 << 28 | (int)g->opt.tos << 20);
		ip6.ip6_plen = payload;
		ip6.ip6_nxt = protocol;
		ip6.ip6_hlim = 64;
		memcpy(to, &ip6, sizeof(ip6));
		return add_words(sum, to + 8, 32);
	}
	ip.check = checksum(add_words(0, &ip, sizeof(ip)));
	memcpy(to, &ip, sizeof(ip));
	return add_words(sum, to + 12, 8);
}

/* The stamp follows a UDP header, and is a TCP header's two sequence numbers. */
static unsigned int stamp_offset(const struct group *g)
{
	return ip_header_size(g) + (g->opt.kind == UDP ? sizeof(struct udphdr) : 4);
}

static void put_packet(void *to, struct flow *f, unsigned int size)
{
	const struct group *g = f->group;
	union address src = source_of(f, g->opt.fresh ? flows_numbered++ : f->number);
	union address dst = destination_of(f);
	struct stamp stamp = stamp_packet(f, size);
	__u32 sum = put_ip(to, g, &src, &dst, size);
	struct udphdr *udp = to + ip_header_size(g);
	struct tcphdr *tcp = to + ip_header_size(g);

	/* All beyond these bytes stays zero, and adds nothing to a checksum. */
	memset(tcp, 0, 40);
	memcpy(to + stamp_offset(g), &stamp, sizeof(stamp));
	udp->source = src.v4.sin_port;
	udp->dest = dst.v4.sin_port;
	if (g->opt.kind == UDP) {
		udp->len = htons(size - ip_header_size(g));
		udp->check = checksum(add_words(sum, udp, sizeof(*tcp)));
	} else {
		tcp->doff = sizeof(*tcp) / 4;
		tcp->syn = g->opt.kind == SYN;
		tcp->ack = g->opt.kind == ACK;
		tcp->window = htons(1024);
		tcp->check = checksum(add_words(sum, tcp, sizeof(*tcp)));
	}
}

/* Put the encapsulation in front of *start, and return the frame's type. */
static __u16 encapsulate(const struct group *g, __u16 **start, unsigned int size)
{
	__u16 type = g->opt.ipv6 ? ETH_P_IPV6 : ETH_P_IP;
	const struct {
		const char *name;
		__u16 type, count, words[12];
	} *e, encaps[] = {
		{ "vlan", ETH_P_8021Q, 2, { 100, type } },
		{ "qinq", ETH_P_8021AD, 4, { 200, ETH_P_8021Q, 100, type } },
		{ "pppoe", ETH_P_PPP_SES, 4, { 0x1100, 1, size + 2, g->opt.ipv6 ? 0x57 : 0x21 } },
		{ "mpls", ETH_P_MPLS_UC, 2, { 0x0006, 0x4140 } },
		{ "batman", ETH_P_BATMAN, 12, { 0x400f, 0x3200, 0x0200, [11] = type } },
		{ }
	};

	if (!g->opt.encap)
		return type;
	for (e = encaps; e->name; e++) {
		if (strcmp(e->name, g->opt.encap))
			continue;
		for (int i = e->count; i--;)
			*--*start = htons(e->words[i]);
		return e->type;
	}
	errx(2, "encap is vlan, qinq, pppoe, mpls or batman");
}

void frame_send(struct flow *f, unsigned int size)
{
	static __u16 buffer[HEADROOM + PACKET_MAX / 2 + 1];
	const struct group *g = f->group;
	__u16 *ip = buffer + HEADROOM, *start = ip;
	struct sockaddr_ll link = {
		.sll_family = AF_PACKET,
		.sll_protocol = htons(encapsulate(g, &start, size)),
		.sll_ifindex = g->ifindex,
		.sll_halen = ETH_ALEN,
		.sll_addr = { 2, 0, 0, 0, 0, g->opt.inject ? 2 : 1 },
	};

	put_packet(ip, f, size);
	if (sendto(g->frame_fd, start, size + 2 * (ip - start), 0,
		   (struct sockaddr *)&link, sizeof(link)) < 0 &&
	    (errno == EMSGSIZE || errno == EINVAL))
		err(1, "%s: a packet of %u bytes", g->name, size);
}

static void read_frame(const struct tpacket2_hdr *slot)
{
	const __u8 *frame = (const __u8 *)slot + slot->tp_mac, *ip;
	const struct group *g;
	struct stamp stamp;

	for (size_t at = 24; at + sizeof(stamp) <= slot->tp_snaplen; at += 2) {
		memcpy(&stamp, frame + at, sizeof(stamp));
		if (stamp.run != run_id)
			continue;
		g = group_of(stamp);
		if (!g || g->opt.socket || at < stamp_offset(g))
			return;
		ip = frame + at - stamp_offset(g);
		packet_arrived(stamp, since_start(slot->tp_sec, slot->tp_nsec),
			       g->opt.ipv6 ? ip[0] << 4 | ip[1] >> 4 : ip[1]);
		return;
	}
}

void frame_receive(void)
{
	for (struct ring *r = rings; r; r = r->next) {
		for (;; r->head = (r->head + 1) % SLOTS) {
			struct tpacket2_hdr *slot = (void *)(r->slots + r->head * SLOT_SIZE);

			if (!(__atomic_load_n(&slot->tp_status, __ATOMIC_ACQUIRE) & TP_STATUS_USER))
				break;
			read_frame(slot);
			__atomic_store_n(&slot->tp_status, TP_STATUS_KERNEL, __ATOMIC_RELEASE);
		}
	}
}

/* A frame that the ring had no room for would pass for the qdisc's loss. */
void frame_close(void)
{
	struct tpacket_stats stats;
	socklen_t len = sizeof(stats);

	for (struct ring *r = rings; r; r = r->next) {
		must(getsockopt(r->fd, SOL_PACKET, PACKET_STATISTICS, &stats, &len), "ring");
		if (stats.tp_drops)
			errx(1, "the capture missed %u frames", stats.tp_drops);
	}
}
