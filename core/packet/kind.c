// SPDX-License-Identifier: GPL-2.0
/* The packets that admission control must treat gently.
 *
 * The kind follows from the key, so a later fragment has that of its first.
 */
#include <linux/batadv_packet.h>
#include <linux/icmp.h>
#include <linux/icmpv6.h>
#include <linux/tcp.h>
#include <net/ndisc.h>

#include "kind.h"

/* From here on PPP's protocols negotiate and test the link (RFC 1661). */
#define PDRR_PPP_CONTROL	0x8000
/* Below this a source port is a service's; above, it may be anyone's. */
#define PDRR_USER_PORTS		1024

static enum pdrr_kind pdrr_l2_kind(u16 ethertype, u16 subtype)
{
	switch (ethertype) {
	case ETH_P_802_2:	/* spanning tree, IS-IS */
	case ETH_P_ARP:
	case ETH_P_RARP:
	case ETH_P_SLOW:	/* LACP */
	case ETH_P_PPP_DISC:
	case ETH_P_PAE:
	case ETH_P_LLDP:
	case ETH_P_CFM:
		return PDRR_KIND_CONTROL;
	case ETH_P_BATMAN:
		if (subtype == BATADV_IV_OGM || subtype == BATADV_ELP || subtype == BATADV_OGM2)
			return PDRR_KIND_CONTROL;
	}
	return subtype >= PDRR_PPP_CONTROL ? PDRR_KIND_CONTROL : PDRR_KIND_ORDINARY;
}

static enum pdrr_kind pdrr_icmp_kind(u8 type)
{
	switch (type) {
	case ICMP_DEST_UNREACH:
	case ICMP_REDIRECT:
	case ICMP_TIME_EXCEEDED:
	case ICMP_PARAMETERPROB:
		return PDRR_KIND_LOOKUP;
	}
	return PDRR_KIND_ORDINARY;
}

static enum pdrr_kind pdrr_icmpv6_kind(u8 type)
{
	switch (type) {
	case ICMPV6_DEST_UNREACH ... ICMPV6_PARAMPROB:
		return PDRR_KIND_LOOKUP;
	case ICMPV6_MGM_QUERY ... NDISC_REDIRECT:
	case ICMPV6_MLD2_REPORT:
		return PDRR_KIND_CONTROL;
	}
	return PDRR_KIND_ORDINARY;
}

static __always_inline enum pdrr_kind pdrr_service_kind(bool udp, u16 port)
{
	switch (port) {
	case 53:		/* DNS */
	case 853:		/* DNS over TLS and QUIC */
		return PDRR_KIND_LOOKUP;
	case 646:		/* LDP */
		return PDRR_KIND_CONTROL;
	case 179:		/* BGP */
		return udp ? PDRR_KIND_ORDINARY : PDRR_KIND_CONTROL;
	case 67 ... 68:		/* DHCP */
	case 520 ... 521:	/* RIP */
	case 546 ... 547:	/* DHCPv6 */
	case 3784 ... 3785:	/* BFD */
	case 4784:		/* BFD over several hops */
	case 6696:		/* Babel */
		return udp ? PDRR_KIND_CONTROL : PDRR_KIND_ORDINARY;
	}
	return PDRR_KIND_ORDINARY;
}

static __always_inline enum pdrr_kind pdrr_ports_kind(bool udp, u16 sport, u16 dport)
{
	enum pdrr_kind kind = pdrr_service_kind(udp, dport);

	if (kind == PDRR_KIND_ORDINARY && sport < PDRR_USER_PORTS)
		return pdrr_service_kind(udp, sport);
	return kind;
}

/* Out of line, so that other packets pay for no buffer on the stack. */
static noinline enum pdrr_kind pdrr_tcp_kind(const struct sk_buff *skb,
					     const struct pdrr_headers *h)
{
	const struct tcphdr *tcp;
	struct tcphdr buf;

	if (h->flags & PDRR_LATER_FRAGMENT)
		return PDRR_KIND_ONGOING;
	tcp = skb_header_pointer(skb, h->transport, sizeof(buf), &buf);
	return tcp && !tcp->syn ? PDRR_KIND_ONGOING : PDRR_KIND_ORDINARY;
}

enum pdrr_kind pdrr_packet_kind(const struct sk_buff *skb,
				const struct pdrr_headers *h)
{
	u16 sport = pdrr_key_sport(&h->key), dport = pdrr_key_dport(&h->key);

	if (h->key.word[0] & PDRR_KEY_L2)
		return pdrr_l2_kind(sport, dport);
	/* Inside WireGuard a connection's start cannot be told from its middle. */
	if (h->flags & PDRR_ORPHAN_FRAGMENT || h->key.word[0] & PDRR_KEY_WIREGUARD)
		return PDRR_KIND_ONGOING;

	switch (pdrr_key_protocol(&h->key)) {
	case IPPROTO_UDP:
		return pdrr_ports_kind(true, sport, dport);
	case IPPROTO_TCP:
		return pdrr_ports_kind(false, sport, dport) ?:
		       pdrr_tcp_kind(skb, h);
	case IPPROTO_ICMP:
		return pdrr_icmp_kind(dport);
	case IPPROTO_ICMPV6:
		return pdrr_icmpv6_kind(dport);
	case IPPROTO_IGMP:
	case IPPROTO_RSVP:
	case IPPROTO_PIM:
	case 88:		/* EIGRP */
	case 89:		/* OSPF */
	case 112:		/* VRRP */
		return PDRR_KIND_CONTROL;
	}
	return PDRR_KIND_ORDINARY;
}
