// SPDX-License-Identifier: GPL-2.0
/* Steps over tags, labels and link headers, and checks the IP header behind them. */
#include <linux/batadv_packet.h>
#include <linux/mpls.h>
#include <linux/ppp_defs.h>

#include "encap.h"

/* Version 1, type 1, and the code of session data. */
#define PDRR_PPPOE_SESSION	0x1100

struct pdrr_pppoe {
	__be16 kind;
	__be16 session;
	__be16 length;
	__be16 protocol;
};

struct pdrr_batman {
	struct batadv_unicast_packet unicast;
	struct ethhdr eth;
};

struct pdrr_hsr {
	__be16 path_and_size;
	__be16 sequence;
	__be16 proto;
};

void pdrr_skip_vlans(const struct sk_buff *skb, struct pdrr_cursor *at)
{
	const struct vlan_hdr *tag;
	struct vlan_hdr buf;
	u32 i;

	for (i = 0; eth_type_vlan(at->proto) && i < PDRR_MAX_TAGS; i++) {
		tag = skb_header_pointer(skb, at->offset, sizeof(buf), &buf);
		if (!tag)
			return;
		pdrr_pass_vlan(at, tag);
	}
}

/* Only a whole unicast frame has the client's headers in a known place. */
static void pdrr_skip_batman(const struct sk_buff *skb, struct pdrr_cursor *at)
{
	const struct pdrr_batman *batman;
	struct pdrr_batman buf;

	batman = skb_header_pointer(skb, at->offset, sizeof(buf), &buf);
	if (!batman || batman->unicast.version != BATADV_COMPAT_VERSION)
		return;
	if (batman->unicast.packet_type != BATADV_UNICAST) {
		at->subtype = batman->unicast.packet_type;
		return;
	}
	at->proto = batman->eth.h_proto;
	at->offset += sizeof(buf);
}

static void pdrr_skip_hsr(const struct sk_buff *skb, struct pdrr_cursor *at)
{
	const struct pdrr_hsr *hsr;
	struct pdrr_hsr buf;

	hsr = skb_header_pointer(skb, at->offset, sizeof(buf), &buf);
	if (!hsr)
		return;
	at->proto = hsr->proto;
	at->offset += sizeof(buf);
}

static void pdrr_skip_pppoe(const struct sk_buff *skb, struct pdrr_cursor *at)
{
	const struct pdrr_pppoe *pppoe;
	struct pdrr_pppoe buf;

	pppoe = skb_header_pointer(skb, at->offset, sizeof(buf), &buf);
	if (!pppoe || pppoe->kind != htons(PDRR_PPPOE_SESSION))
		return;
	pdrr_pass(at, ntohs(pppoe->session), sizeof(buf));

	switch (ntohs(pppoe->protocol)) {
	case PPP_IP:
		at->proto = htons(ETH_P_IP);
		break;
	case PPP_IPV6:
		at->proto = htons(ETH_P_IPV6);
		break;
	case PPP_MPLS_UC:
	case PPP_MPLS_MC:
		at->proto = htons(ETH_P_MPLS_UC);
		break;
	default:
		at->subtype = ntohs(pppoe->protocol);
	}
}

/* MPLS does not name its payload, and a pseudowire's MAC address may begin like
 * an IP header.  Marking that would corrupt it, so the length must fit as well.
 */
static void pdrr_guess_payload(const struct sk_buff *skb,
			       struct pdrr_cursor *at)
{
	const __be16 *half;
	__be16 buf[3], proto;
	u32 len;

	half = skb_header_pointer(skb, at->offset, sizeof(buf), buf);
	if (!half)
		return;

	switch (ntohs(half[0]) >> 12) {
	case 4:
		proto = htons(ETH_P_IP);
		len = ntohs(half[1]);
		break;
	case 6:
		proto = htons(ETH_P_IPV6);
		len = ntohs(half[2]) + sizeof(struct ipv6hdr);
		break;
	default:
		return;
	}
	/* Short frames are padded; a super-packet may outgrow the field. */
	if (skb->len - at->offset - len < ETH_ZLEN || skb_is_gso(skb))
		at->proto = proto;
}

static void pdrr_skip_labels(const struct sk_buff *skb, struct pdrr_cursor *at)
{
	const void *label;
	u32 i, entry;
	__be32 buf;

	for (i = 0; i < PDRR_MAX_TAGS; i++) {
		label = skb_header_pointer(skb, at->offset, sizeof(buf), &buf);
		if (!label)
			return;
		entry = ntohl(pdrr_load_be32(label));
		pdrr_pass(at, entry >> MPLS_LS_LABEL_SHIFT, sizeof(buf));
		if (entry & MPLS_LS_S_MASK) {
			pdrr_guess_payload(skb, at);
			return;
		}
	}
}

/* Moves @at past all tags and labels, or as far as the packet goes. */
void pdrr_skip_encap(const struct sk_buff *skb, struct pdrr_cursor *at)
{
	if (likely(pdrr_at_ipv4(at) || at->proto == htons(ETH_P_IPV6)))
		return;
	pdrr_skip_vlans(skb, at);
	if (at->proto == htons(ETH_P_HSR) || at->proto == htons(ETH_P_PRP)) {
		pdrr_skip_hsr(skb, at);
		pdrr_skip_vlans(skb, at);
	}
	if (at->proto == htons(ETH_P_BATMAN)) {
		pdrr_skip_batman(skb, at);
		pdrr_skip_vlans(skb, at);
	}
	if (at->proto == htons(ETH_P_PPP_SES))
		pdrr_skip_pppoe(skb, at);
	if (at->proto == htons(ETH_P_MPLS_UC) ||
	    at->proto == htons(ETH_P_MPLS_MC))
		pdrr_skip_labels(skb, at);
}

/* The IP header at @at, or NULL if it is something else, cut or malformed. */
const union pdrr_ip *pdrr_ip_at(const struct sk_buff *skb,
				const struct pdrr_cursor *at,
				union pdrr_ip *buf)
{
	const union pdrr_ip *ip;

	if (!pdrr_at_ipv4(at) && at->proto != htons(ETH_P_IPV6))
		return NULL;
	ip = skb_header_pointer(skb, at->offset, pdrr_ip_size(at), buf);
	if (!ip)
		return NULL;
	if (pdrr_at_ipv4(at))
		return ip->v4.version == 4 && ip->v4.ihl >= 5 ? ip : NULL;
	return ip->v6.version == 6 ? ip : NULL;
}
