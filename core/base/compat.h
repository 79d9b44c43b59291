/* SPDX-License-Identifier: GPL-2.0 */
/* What differs between kernels.  Kbuild sets each PDRR_HAS_* from the headers. */
#ifndef _PDRR_COMPAT_H
#define _PDRR_COMPAT_H

#include <linux/ethtool.h>
#include <net/pkt_cls.h>
#include <net/pkt_sched.h>
#ifdef PDRR_HAS_GSO_H
#include <net/gso.h>
#endif

#include "drop.h"

#ifndef MODULE_ALIAS_NET_SCH
#define MODULE_ALIAS_NET_SCH(id) MODULE_ALIAS("net-sch-" id)
#endif

#if defined(PDRR_HAS_QDISC_DROP_ENUM)
#define PDRR_REASON_OVERLIMIT	QDISC_DROP_OVERLIMIT
#define PDRR_REASON_CONGESTED	QDISC_DROP_CONGESTED
#define PDRR_REASON_REFUSED	QDISC_DROP_FLOOD_PROTECTION
#define PDRR_REASON_OTHER	QDISC_DROP_GENERIC
#elif defined(PDRR_HAS_OVERLIMIT_REASON)
#define PDRR_REASON_OVERLIMIT	SKB_DROP_REASON_QDISC_OVERLIMIT
#define PDRR_REASON_CONGESTED	SKB_DROP_REASON_QDISC_CONGESTED
#define PDRR_REASON_REFUSED	SKB_DROP_REASON_QDISC_DROP
#define PDRR_REASON_OTHER	SKB_DROP_REASON_QDISC_DROP
#else
#define PDRR_REASON_OVERLIMIT	SKB_DROP_REASON_QDISC_DROP
#define PDRR_REASON_CONGESTED	SKB_DROP_REASON_QDISC_DROP
#define PDRR_REASON_REFUSED	SKB_DROP_REASON_QDISC_DROP
#define PDRR_REASON_OTHER	SKB_DROP_REASON_QDISC_DROP
#endif

/* The kernel's reason for one of ours. */
static inline int pdrr_drop_reason(enum pdrr_drop why)
{
	switch (why) {
	case PDRR_DROP_OVERLIMIT:
		return PDRR_REASON_OVERLIMIT;
	case PDRR_DROP_AQM:
		return PDRR_REASON_CONGESTED;
	case PDRR_DROP_REFUSED:
		return PDRR_REASON_REFUSED;
	default:
		return PDRR_REASON_OTHER;
	}
}

#ifndef PDRR_HAS_DROP_REASON
static inline int qdisc_drop_reason(struct sk_buff *skb, struct Qdisc *sch,
				    struct sk_buff **to_free, int reason)
{
	return qdisc_drop(skb, sch, to_free);
}
#endif

/* Frees packets dropped outside enqueue, as the core frees those dropped inside. */
static inline void pdrr_free_dropped(struct Qdisc *sch, struct sk_buff *skbs, enum pdrr_drop why)
{
#ifdef PDRR_HAS_DROP_TRACEPOINT
	tcf_kfree_skb_list(skbs, sch, sch->dev_queue, qdisc_dev(sch));
#else
	kfree_skb_list_reason(skbs, pdrr_drop_reason(why));
#endif
}

#ifndef PDRR_HAS_CLASSIFY_QDISC
#define tcf_classify_qdisc(skb, tp, res, compat) tcf_classify(skb, NULL, tp, res, compat)
#endif

#ifndef PDRR_HAS_NETIF_KSETTINGS
#define netif_get_link_ksettings __ethtool_get_link_ksettings
#endif

static inline void pdrr_segment_init(struct sk_buff *skb)
{
	qdisc_skb_cb(skb)->pkt_len = skb->len;
#ifdef PDRR_HAS_PKT_SEGS
	qdisc_skb_cb(skb)->pkt_segs = 1;
#endif
}

#endif
