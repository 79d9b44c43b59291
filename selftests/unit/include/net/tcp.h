/* SPDX-License-Identifier: GPL-2.0 */
/* What the ACK filter needs to know of TCP, for the host. */
#ifndef _UNIT_NET_TCP_H
#define _UNIT_NET_TCP_H

#include <linux/in6.h>
#include <linux/tcp.h>
#include <net/ip.h>

#define MAX_TCP_OPTION_SPACE	40
#define TCPOLEN_SACK_PERBLOCK	8

enum { TCPOPT_EOL, TCPOPT_NOP, TCPOPT_SACK = 5, TCPOPT_TIMESTAMP = 8 };
enum { TCPHDR_FIN = 1, TCPHDR_PSH = 8, TCPHDR_ACK = 16, TCPHDR_ECE = 64, TCPHDR_CWR = 128 };

static inline bool before(u32 a, u32 b)
{
	return (s32)(a - b) < 0;
}

static inline bool after(u32 a, u32 b)
{
	return before(b, a);
}

#endif
