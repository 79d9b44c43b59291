// SPDX-License-Identifier: GPL-2.0
/* Host keys: the machine that a packet comes from or goes to.
 *
 * That is the outermost address, so a tunnel is one host however many it holds.
 * Conntrack is asked through netfilter's hook, which needs no module loaded.
 */
#include <linux/netfilter.h>
#include <net/netfilter/nf_conntrack_tuple.h>

#include "host_key.h"

/* The inside host is the source before NAT, or the destination after it.
 *
 * A tracked packet has been translated: its destination is right, and conntrack
 * returns the tuple it came with.  An untracked one, as on an ifb, has not: its
 * source is right, and conntrack looks it up and returns the tuple of the reply.
 * Either way the missing host is that tuple's source.
 */
static void pdrr_undo_nat(struct sk_buff *skb, const struct pdrr_cursor *at,
			  bool dst, union nf_inet_addr *address)
{
	int network = skb_network_offset(skb);
	struct nf_conntrack_tuple tuple;
	bool found;

	if (dst == !!skb_nfct(skb))
		return;
	/* The look-up reads IPv4 only, and at the network header. */
	if (dst && (!pdrr_at_ipv4(at) || skb_shared(skb)))
		return;
	if (dst)
		skb_set_network_header(skb, at->offset);
	found = nf_ct_get_tuple_skb(&tuple, skb);
	if (dst)
		skb_set_network_header(skb, network);

	if (found &&
	    tuple.src.l3num == (pdrr_at_ipv4(at) ? NFPROTO_IPV4 : NFPROTO_IPV6))
		*address = tuple.src.u3;
}

/* Leaves @skb as it was.  With @nat, a later fragment on an ifb cannot be looked
 * up and gives the outside address.
 */
void pdrr_host_key(struct sk_buff *skb, bool dst, bool nat, struct pdrr_key *host)
{
	union nf_inet_addr address;
	const struct ethhdr *eth;
	const union pdrr_ip *ip;
	struct pdrr_cursor at;
	union pdrr_ip buf;

	memset(host, 0, sizeof(*host));
	ip = pdrr_find_ip(skb, &at, &buf);
	if (!ip) {
		eth = pdrr_eth_header(skb);
		host->word[0] = PDRR_KEY_HOST | PDRR_KEY_L2;
		if (eth)
			memcpy(&host->word[1], dst ? eth->h_dest : eth->h_source,
			       ETH_ALEN);
		return;
	}

	if (pdrr_at_ipv4(&at))
		address.ip = dst ? ip->v4.daddr : ip->v4.saddr;
	else
		address.in6 = dst ? ip->v6.daddr : ip->v6.saddr;
	if (nat)
		pdrr_undo_nat(skb, &at, dst, &address);

	if (pdrr_at_ipv4(&at)) {
		host->word[0] = PDRR_KEY_HOST | PDRR_KEY_IPV4;
		host->word[1] = (__force u32)address.ip;
	} else {
		host->word[0] = PDRR_KEY_HOST | PDRR_KEY_IPV6 | PDRR_KEY_LONG;
		memcpy(&host->word[2], &address.in6, sizeof(address.in6));
	}
}
