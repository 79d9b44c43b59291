/* SPDX-License-Identifier: GPL-2.0 */
/* A packet's length on the wire: the one length that the shaper, the rounds, the
 * meters and the gauges all use.  The settings mean what they mean in cake.
 */
#ifndef _PDRR_WIRE_H
#define _PDRR_WIRE_H

#include <net/sch_generic.h>

#include "../base/base.h"

struct pdrr_wire {
	s16 overhead;	/* bytes; 0 if raw */
	u16 mpu;	/* bytes */
	u8 framing;	/* enum pdrr_framing */
	bool raw;	/* the layer 2 header counts as it is */
	u32 plain_len;	/* up to this the kernel's length holds; 0 if the above change it */
};

void pdrr_wire_set(struct pdrr_wire *w, const struct pdrr_settings *set);
u32 pdrr_wire_adjust(const struct pdrr_wire *w, const struct sk_buff *skb);

/* A full-size packet: 64 to PDRR_MAX_LEN. */
u32 pdrr_wire_mtu(const struct pdrr_wire *w, const struct net_device *dev);

/* 1 to PDRR_MAX_LEN.  A size table counts only if nothing is set here. */
static inline u32 pdrr_wire_len(const struct pdrr_wire *w,
				const struct sk_buff *skb)
{
	u32 len = qdisc_pkt_len(skb);

	return likely(len - 1 < w->plain_len) ? len : pdrr_wire_adjust(w, skb);
}

#endif
