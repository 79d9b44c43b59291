/* SPDX-License-Identifier: GPL-2.0 */
/* What the header parser needs to know of IPv4, for the host. */
#ifndef _UNIT_NET_IP_H
#define _UNIT_NET_IP_H

#include <linux/in.h>
#include <linux/ip.h>
#include <linux/skbuff.h>

static inline bool ip_is_fragment(const struct iphdr *iph)
{
	return ntohs(iph->frag_off) & 0x3fff;
}

static inline int proto_ports_offset(int protocol)
{
	if (protocol == IPPROTO_TCP || protocol == IPPROTO_UDP || protocol == IPPROTO_ESP)
		return 0;
	return protocol == IPPROTO_AH ? 4 : -1;
}

#endif
