// SPDX-License-Identifier: GPL-2.0
/* ACKs are cumulative, so of several that wait in a queue the last will often do.  But
 * an ACK also tells of loss, congestion, the window and the time.  So it is held against
 * its immediate successor, and whatever is not understood here is kept.
 */
#include <net/inet_ecn.h>
#include <net/tcp.h>

#include "ack.h"
#include "encap.h"

#define PDRR_MAX_SACKS	4

/* In the header's 16 bits of offset and flags */
#define PDRR_TCP_FLAGS	0x0fff
#define PDRR_TCP_ECN	(TCPHDR_ECE | TCPHDR_CWR)

/* Compared as bytes, so it has no holes.  Two IP headers allow for 6in4. */
struct pdrr_connection {
	u64 path;
	u32 vlan;
	__be16 ports[2];
	u8 addresses[2 * sizeof(struct in_addr) + 2 * sizeof(struct in6_addr)];
};

struct pdrr_sack {
	u32 start, end;
};

struct pdrr_segment {
	struct pdrr_connection connection;
	u32 route;	/* the DS field and the hop limit of each IP header */
	u32 seq, ack;
	u32 tsval, tsecr;
	struct pdrr_sack sack[PDRR_MAX_SACKS];
	u16 flags;
	u16 window;
	u8 sacks;
	bool timestamps;
	bool ce;
	bool empty;	/* has no payload */
};

static u32 pdrr_load_u32(const void *from)
{
	return ntohl(pdrr_load_be32(from));
}

/* Passes one IP header, and returns its protocol or -1.  Sets @len to what follows it. */
static int pdrr_read_ip(const struct sk_buff *skb, struct pdrr_cursor *at, struct pdrr_segment *s,
			int *len)
{
	u8 *addresses = s->connection.addresses;
	const union pdrr_ip *ip;
	union pdrr_ip buf;

	ip = pdrr_ip_at(skb, at, &buf);
	if (!ip)
		return -1;
	at->offset += pdrr_ip_size(at);
	s->ce |= INET_ECN_is_ce(pdrr_ip_tos(at, ip));
	s->route = s->route << 16 | pdrr_ip_tos(at, ip) << 8 |
		   (pdrr_at_ipv4(at) ? ip->v4.ttl : ip->v6.hop_limit);
	if (!pdrr_at_ipv4(at)) {
		memcpy(addresses + 2 * sizeof(struct in_addr),
		       (void *)ip + offsetof(struct ipv6hdr, saddr), 2 * sizeof(struct in6_addr));
		*len = ntohs(ip->v6.payload_len);
		return ip->v6.nexthdr;
	}
	memcpy(addresses, (void *)ip + offsetof(struct iphdr, saddr), 2 * sizeof(struct in_addr));
	*len = ntohs(ip->v4.tot_len) - sizeof(struct iphdr);
	return ip->v4.ihl == 5 && !ip_is_fragment(&ip->v4) ? ip->v4.protocol : -1;
}

static bool pdrr_read_option(struct pdrr_segment *s, u8 kind, const u8 *value, int len)
{
	if (kind == TCPOPT_TIMESTAMP && len == 2 * sizeof(u32) && !s->timestamps) {
		s->timestamps = true;
		s->tsval = pdrr_load_u32(value);
		s->tsecr = pdrr_load_u32(value + sizeof(u32));
		return true;
	}
	if (kind != TCPOPT_SACK || !len || len % TCPOLEN_SACK_PERBLOCK || s->sacks)
		return false;
	/* The option space has room for no more than PDRR_MAX_SACKS. */
	for (; len; len -= TCPOLEN_SACK_PERBLOCK, value += TCPOLEN_SACK_PERBLOCK) {
		struct pdrr_sack *sack = &s->sack[s->sacks++];

		sack->start = pdrr_load_u32(value);
		sack->end = pdrr_load_u32(value + sizeof(u32));
		if (!before(sack->start, sack->end))
			return false;
	}
	return true;
}

/* False if one is unknown, repeated or malformed. */
static bool pdrr_read_options(struct pdrr_segment *s, const u8 *option, int left)
{
	int len;

	for (; left && option[0] != TCPOPT_EOL; option += len, left -= len) {
		len = 1;
		if (option[0] == TCPOPT_NOP)
			continue;
		len = left > 1 ? option[1] : 0;
		if (len < 2 || len > left || !pdrr_read_option(s, option[0], option + 2, len - 2))
			return false;
	}
	return true;
}

/* False for all but TCP that is understood in full. */
static bool pdrr_read_segment(const struct sk_buff *skb, struct pdrr_segment *s)
{
	u8 buf[MAX_TCP_OPTION_SPACE] __aligned(4);
	const struct tcphdr *tcp;
	struct pdrr_cursor at;
	int protocol, len, size;
	const u8 *options;

	memset(s, 0, sizeof(*s));
	pdrr_cursor_init(skb, &at);
	pdrr_skip_encap(skb, &at);
	s->connection.path = at.path;
	s->connection.vlan = at.vlan;
	protocol = pdrr_read_ip(skb, &at, s, &len);
	if (protocol == IPPROTO_IPV6 && pdrr_at_ipv4(&at)) {
		at.proto = htons(ETH_P_IPV6);
		protocol = pdrr_read_ip(skb, &at, s, &len);
	}
	if (protocol != IPPROTO_TCP)
		return false;
	tcp = skb_header_pointer(skb, at.offset, sizeof(*tcp), buf);
	if (!tcp)
		return false;

	size = 4 * tcp->doff;
	if (size < (int)sizeof(*tcp) || len < size || len > (int)skb->len - at.offset)
		return false;
	s->connection.ports[0] = tcp->source;
	s->connection.ports[1] = tcp->dest;
	s->seq = pdrr_load_u32((void *)tcp + offsetof(struct tcphdr, seq));
	s->ack = pdrr_load_u32((void *)tcp + offsetof(struct tcphdr, ack_seq));
	s->flags = pdrr_load_u32((void *)tcp + offsetof(struct tcphdr, ack_seq) + 4) >> 16 &
		   PDRR_TCP_FLAGS;
	s->window = ntohs(tcp->window);
	s->empty = len == size && !skb_is_gso(skb);

	size -= sizeof(*tcp);
	options = skb_header_pointer(skb, at.offset + sizeof(*tcp), size, buf);
	return options && pdrr_read_options(s, options, size);
}

static bool pdrr_sack_holds(const struct pdrr_sack *outer, const struct pdrr_sack *inner)
{
	u32 size = outer->end - outer->start;

	return inner->start - outer->start < size && inner->end - outer->start <= size &&
	       inner->start - outer->start < inner->end - outer->start;
}

/* Whether each of @b's blocks lies within one of @a's. */
static bool pdrr_sacks_cover(const struct pdrr_segment *a, const struct pdrr_segment *b)
{
	int i, j;

	for (i = 0; i < b->sacks; i++) {
		for (j = 0; j < a->sacks && !pdrr_sack_holds(&a->sack[j], &b->sack[i]); j++)
			;
		if (j == a->sacks)
			return false;
	}
	return true;
}

/* A first block that reports data received twice (RFC 2883) is sent only once. */
static bool pdrr_has_dsack(const struct pdrr_segment *s)
{
	return s->sacks && (!after(s->sack[0].start, s->ack) ||
			    (s->sacks > 1 && pdrr_sack_holds(&s->sack[1], &s->sack[0])));
}

/* Whether @s says nothing that only it could say.  AccECN's third bit counts as a flag. */
static bool pdrr_is_pure_ack(const struct pdrr_segment *s)
{
	return s->empty && (s->flags & ~PDRR_TCP_ECN) == TCPHDR_ACK && s->window && !s->ce &&
	       !pdrr_has_dsack(s);
}

static bool pdrr_supersedes(const struct pdrr_segment *next, const struct pdrr_segment *s)
{
	/* DCTCP counts the bytes between changes of ECE.  A probe has an old sequence number. */
	if ((next->flags & ~(TCPHDR_PSH | TCPHDR_FIN)) != s->flags || next->route != s->route ||
	    next->seq != s->seq)
		return false;
	if (next->timestamps != s->timestamps || before(next->tsval, s->tsval) ||
	    before(next->tsecr, s->tsecr) || !pdrr_sacks_cover(next, s))
		return false;
	/* Duplicates that have no news are counted, as a sign of loss. */
	if (next->ack == s->ack)
		return !pdrr_has_dsack(next) && !pdrr_sacks_cover(s, next);
	return before(s->ack, next->ack) && !before(next->ack, s->ack);
}

bool pdrr_ack_is_redundant(const struct sk_buff *skb, bool aggressive)
{
	int successors = aggressive ? 1 : 2, i;
	struct pdrr_segment s, next;

	if (!skb->next || !pdrr_read_segment(skb, &s) || !pdrr_is_pure_ack(&s))
		return false;
	for (i = 0; i < PDRR_ACK_LOOKAHEAD; i++) {
		skb = skb->next;
		if (!skb || !pdrr_read_segment(skb, &next))
			return false;
		if (memcmp(&next.connection, &s.connection, sizeof(s.connection)))
			continue;
		if (!pdrr_supersedes(&next, &s))
			return false;
		if (!--successors)
			return true;
		if (!pdrr_is_pure_ack(&next))
			return false;
		s = next;
	}
	return false;
}
