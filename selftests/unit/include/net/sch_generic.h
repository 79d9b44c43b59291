/* SPDX-License-Identifier: GPL-2.0 */
/* A qdisc's part of a packet's control block, for the host. */
#ifndef _UNIT_NET_SCH_GENERIC_H
#define _UNIT_NET_SCH_GENERIC_H

#include <linux/skbuff.h>

#define qdisc_skb_cb(skb)			(&(skb)->cb)
#define qdisc_cb_private_validate(skb, size)	assert(sizeof((skb)->cb.data) >= (size))

#endif
