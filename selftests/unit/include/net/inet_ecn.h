/* SPDX-License-Identifier: GPL-2.0 */
/* The ECN bits, for the host. */
#ifndef _UNIT_NET_INET_ECN_H
#define _UNIT_NET_INET_ECN_H

#define INET_ECN_ECT_1			1
#define INET_ECN_CE			3
#define INET_ECN_MASK			3
#define INET_ECN_is_ce(tos)		(((tos) & INET_ECN_MASK) == INET_ECN_CE)
#define INET_ECN_is_not_ect(tos)	(!((tos) & INET_ECN_MASK))
#define csum_add(a, b)			((a) + (b))
#define csum_sub(a, b)			((a) - (b))

#endif
