// SPDX-License-Identifier: GPL-2.0
/* Packets built by hand, which need no socket for each flow.  They leave in batches. */
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/tcp.h>
#include <netinet/udp.h>

#include "traffic.h"

#define BATCH		256
#define HEADROOM	16	/* in words, for an encapsulation */
#define HEAD_BYTES	80	/* of a packet; the rest is zero */
#define ROOMY		0x3fffffff

struct message {
	__u16 head[HEADROOM + HEAD_BYTES / 2];
	struct iovec parts[2];
	struct sockaddr_ll link;
};

/* A device to send on, which groups with the same marks share */
static struct port {
	const char *netns, *dev;
	const struct options *opt;
	struct port *next;
	int fd, ifindex, count;
	struct message messages[BATCH];
	struct mmsghdr batch[BATCH];
} *ports;

static struct port *open_port(const struct group *g, const char *netns, const char *dev)
{
	struct port *p;

	for (p = ports; p; p = p->next)
		if (!strcmp(p->netns, netns) && !strcmp(p->dev, dev) &&
		    p->opt->priority == g->opt.priority && p->opt->mark == g->opt.mark)
			return p;

	enter(netns);
	p = must_alloc(calloc(1, sizeof(*p)));
	p->netns = netns;
	p->dev = dev;
	p->opt = &g->opt;
	p->next = ports;
	ports = p;
	p->fd = must(socket(AF_PACKET, SOCK_DGRAM | SOCK_NONBLOCK, 0), "packet socket");
	p->ifindex = if_nametoindex(dev);
	if (!p->ifindex)
		err(1, "%s", dev);
	set_option(p->fd, SOL_SOCKET, SO_SNDBUFFORCE, ROOMY);
	mark_socket(g, p->fd);
	return p;
}

void frame_open(struct group *g)
{
	g->port[FORTH] = open_port(g, g->opt.tx, g->opt.dev);
	if (is_connection(&g->opt))
		g->port[BACK] = open_port(g, g->opt.rx, g->opt.rxdev);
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
	__u8 protocol = has_tcp_header(&g->opt) ? IPPROTO_TCP : IPPROTO_UDP;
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

static void put_packet(void *to, struct flow *f, enum direction way, unsigned int size, __u32 tag)
{
	const struct group *g = f->group;
	union address ends[WAYS] = {
		source_of(f, g->opt.fresh ? flows_numbered++ : f->number), destination_of(f),
	};
	union address src = ends[way], dst = ends[!way];
	struct stamp stamp = stamp_packet(f, way, size, tag);
	__u32 sum = put_ip(to, g, &src, &dst, size);
	struct udphdr *udp = to + ip_header_size(g);
	struct tcphdr *tcp = to + ip_header_size(g);

	/* All beyond these bytes stays zero, and adds nothing to a checksum. */
	memset(tcp, 0, HEAD_BYTES - ip_header_size(g));
	memcpy(to + stamp_offset(g), &stamp, sizeof(stamp));
	udp->source = src.v4.sin_port;
	udp->dest = dst.v4.sin_port;
	if (!has_tcp_header(&g->opt)) {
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

/* The kernel stops at a packet that a qdisc drops, and that one is not sent again. */
static void flush_port(struct port *p)
{
	for (int done = 0; done < p->count; done++) {
		int sent = sendmmsg(p->fd, p->batch + done, p->count - done, 0);

		if (sent < 0 && (errno == EMSGSIZE || errno == EINVAL))
			err(1, "a packet on %s", p->dev);
		done += sent > 0 ? sent : 0;
	}
	p->count = 0;
}

void frame_flush(void)
{
	for (struct port *p = ports; p; p = p->next)
		flush_port(p);
}

void frame_send(struct flow *f, enum direction way, unsigned int size, __u32 tag)
{
	static char zeros[PACKET_MAX];
	const struct group *g = f->group;
	struct port *p = g->port[way];
	struct message *m = &p->messages[p->count];
	unsigned int head = size < HEAD_BYTES ? size : HEAD_BYTES;
	__u16 *ip = m->head + HEADROOM, *start = ip;

	m->link = (struct sockaddr_ll){
		.sll_family = AF_PACKET,
		.sll_protocol = htons(encapsulate(g, &start, size)),
		.sll_ifindex = p->ifindex,
		.sll_halen = ETH_ALEN,
		.sll_addr = { 2, 0, 0, 0, 0, g->opt.inject ? 2 : 1 },
	};
	put_packet(ip, f, way, size, tag);
	m->parts[0] = (struct iovec){ start, head + 2 * (ip - start) };
	m->parts[1] = (struct iovec){ zeros, size - head };
	p->batch[p->count].msg_hdr = (struct msghdr){
		.msg_name = &m->link, .msg_namelen = sizeof(m->link),
		.msg_iov = m->parts, .msg_iovlen = 2,
	};
	if (++p->count == BATCH)
		flush_port(p);
}
