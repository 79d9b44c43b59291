// SPDX-License-Identifier: GPL-2.0
/* Host keys: the machine that a packet comes from or goes to.
 *
 * That is the outermost address, so a tunnel is one host however many it holds.
 * Conntrack is asked through netfilter's hook, which needs no module loaded.
 */
#include <linux/netfilter.h>
#include <net/netfilter/nf_conntrack_tuple.h>

#include "host_key.h"

/* What conntrack reads of a TCP or UDP packet */
struct pdrr_reply {
	struct iphdr ip;
	struct udphdr ports;
};

/* A flowtable translates a packet without tracking it, and conntrack then knows only
 * its reply.  The hook takes a packet and not a tuple, so this makes one up.
 */
static bool pdrr_look_up_reply(const struct sk_buff *skb, int offset, const struct iphdr *ip,
			       struct nf_conntrack_tuple *tuple)
{
	const struct udphdr *ports;
	struct sk_buff *probe;
	struct udphdr buf;
	bool found;

	if ((ip->protocol != IPPROTO_TCP && ip->protocol != IPPROTO_UDP) || ip_is_fragment(ip))
		return false;
	ports = skb_header_pointer(skb, offset + 4 * ip->ihl, sizeof(buf), &buf);
	probe = ports ? alloc_skb(sizeof(struct pdrr_reply), GFP_ATOMIC | __GFP_NOWARN) : NULL;
	if (!probe)
		return false;

	probe->dev = skb->dev;
	skb_reset_network_header(probe);
	*(struct pdrr_reply *)skb_put(probe, sizeof(struct pdrr_reply)) = (struct pdrr_reply){
		.ip = { .version = 4, .ihl = 5, .protocol = ip->protocol,
			.saddr = ip->daddr, .daddr = ip->saddr },
		.ports = { .source = ports->dest, .dest = ports->source },
	};
	found = nf_ct_get_tuple_skb(tuple, probe);
	consume_skb(probe);
	return found;
}

/* The look-up reads at the network header. */
static bool pdrr_look_up(struct sk_buff *skb, int offset, struct nf_conntrack_tuple *tuple)
{
	int network = skb_network_offset(skb);
	bool found;

	if (skb_shared(skb))
		return false;
	skb_set_network_header(skb, offset);
	found = nf_ct_get_tuple_skb(tuple, skb);
	skb_set_network_header(skb, network);
	return found;
}

/* The inside host is the source before NAT, or the destination after it.
 *
 * A tracked packet has been translated: its destination is right, and conntrack
 * returns the tuple it came with.  For an untracked one, of IPv4 only, conntrack
 * returns the tuple of the other direction: we ask about the packet if it is still to be
 * translated, as on an ifb, and about its reply if it has been.  In each case the
 * missing host is that tuple's source.
 */
static void pdrr_undo_nat(struct sk_buff *skb, const struct pdrr_cursor *at,
			  const union pdrr_ip *ip, bool dst, union nf_inet_addr *address)
{
	struct nf_conntrack_tuple tuple;
	bool found;

	if (skb_nfct(skb))
		found = !dst && nf_ct_get_tuple_skb(&tuple, skb);
	else if (!pdrr_at_ipv4(at))
		found = false;
	else if (dst)
		found = pdrr_look_up(skb, at->offset, &tuple);
	else
		found = pdrr_look_up_reply(skb, at->offset, &ip->v4, &tuple);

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
		pdrr_undo_nat(skb, &at, ip, dst, &address);

	if (pdrr_at_ipv4(&at)) {
		host->word[0] = PDRR_KEY_HOST | PDRR_KEY_IPV4;
		host->word[1] = (__force u32)address.ip;
	} else {
		host->word[0] = PDRR_KEY_HOST | PDRR_KEY_IPV6 | PDRR_KEY_LONG;
		memcpy(&host->word[2], &address.in6, sizeof(address.in6));
	}
}

/* A flow's key with nothing in it but the source host, the destination host, or both. */
void pdrr_hosts_key(struct sk_buff *skb, bool src, bool dst, bool nat, struct pdrr_key *key)
{
	struct pdrr_key host;
	int end;

	memset(key, 0, sizeof(*key));
	for (end = !src; end <= dst; end++) {
		pdrr_host_key(skb, end, nat, &host);
		key->word[0] = host.word[0] & ~(u64)PDRR_KEY_HOST;
		if (host.word[0] & PDRR_KEY_IPV4) {
			u32 address = host.word[1];

			memcpy((u32 *)&key->word[1] + end, &address, sizeof(address));
		} else if (host.word[0] & PDRR_KEY_IPV6) {
			memcpy(&key->word[2 + 2 * end], &host.word[2], sizeof(struct in6_addr));
		} else {
			key->word[0] |= PDRR_KEY_LONG;
			key->word[2 + end] = host.word[1];
		}
	}
}
