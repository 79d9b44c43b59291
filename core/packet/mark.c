// SPDX-License-Identifier: GPL-2.0
/* ECN marks and code points, written to the outermost IP header.
 *
 * INET_ECN_set_ce() would miss that header behind PPPoE and MPLS, and would
 * write into data that a capture or a bridge still shares.
 */
#include <net/inet_ecn.h>

#include "encap.h"
#include "mark.h"

static bool pdrr_write_tos(struct sk_buff *skb, const struct pdrr_cursor *at,
			   u8 tos)
{
	__wsum before;
	void *ip;

	/* A packet with several owners cannot be given a head of its own. */
	if (skb_shared(skb) ||
	    skb_ensure_writable(skb, at->offset + pdrr_ip_size(at)))
		return false;

	ip = skb->data + at->offset;
	if (pdrr_at_ipv4(at)) {
		/* The header's checksum cancels the change in skb->csum. */
		ipv4_change_dsfield(ip, 0, tos);
		return true;
	}
	before = (__force __wsum)pdrr_load_be32(ip);
	ipv6_change_dsfield(ip, 0, tos);
	if (skb->ip_summed == CHECKSUM_COMPLETE)
		skb->csum = csum_add(csum_sub(skb->csum, before),
				     (__force __wsum)pdrr_load_be32(ip));
	return true;
}

/* The DS field, or -1 if there is none. */
static int pdrr_read_tos(const struct sk_buff *skb, struct pdrr_cursor *at)
{
	const union pdrr_ip *ip;
	union pdrr_ip buf;

	ip = pdrr_find_ip(skb, at, &buf);
	return ip ? pdrr_ip_tos(at, ip) : -1;
}

bool pdrr_is_ect1(const struct sk_buff *skb)
{
	struct pdrr_cursor at;
	int tos = pdrr_read_tos(skb, &at);

	return tos >= 0 && (tos & INET_ECN_MASK) == INET_ECN_ECT_1;
}

bool pdrr_set_ce(struct sk_buff *skb)
{
	struct pdrr_cursor at;
	int tos = pdrr_read_tos(skb, &at);

	if (tos < 0 || INET_ECN_is_not_ect(tos))
		return false;
	return INET_ECN_is_ce(tos) || pdrr_write_tos(skb, &at, tos | INET_ECN_CE);
}

bool pdrr_set_dscp(struct sk_buff *skb, u8 dscp)
{
	struct pdrr_cursor at;
	int tos = pdrr_read_tos(skb, &at);

	if (tos < 0 || tos >> 2 == dscp)
		return true;
	return pdrr_write_tos(skb, &at, dscp << 2 | (tos & INET_ECN_MASK));
}
