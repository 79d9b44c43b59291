/* SPDX-License-Identifier: GPL-2.0 */
/* The DS field, for the host.  The IPv4 checksum is written but not summed. */
#ifndef _UNIT_NET_DSFIELD_H
#define _UNIT_NET_DSFIELD_H

#include <linux/ipv6.h>
#include <net/ip.h>

static inline u8 ipv6_get_dsfield(const struct ipv6hdr *iph)
{
	return iph->priority << 4 | iph->flow_lbl[0] >> 4;
}

static inline void ipv6_change_dsfield(struct ipv6hdr *iph, u8 mask, u8 value)
{
	iph->priority = value >> 4;
	iph->flow_lbl[0] = value << 4 | (iph->flow_lbl[0] & 15);
}

static inline void ipv4_change_dsfield(struct iphdr *iph, u8 mask, u8 value)
{
	iph->tos = value;
	iph->check = 0;
}

#endif
