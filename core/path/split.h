/* SPDX-License-Identifier: GPL-2.0 */
/* GSO packets that would hold the link or the buffer for too long are queued as segments. */
#ifndef _PDRR_SPLIT_H
#define _PDRR_SPLIT_H

#include "buffer.h"

static inline bool pdrr_must_split(const struct pdrr_sched *q, const struct pdrr_arrival *a)
{
	if (a->len > a->cl->split_len)
		return true;
	/* The members of a list keep their own IP headers, which marking would miss. */
	if (a->cl->colors && skb_shinfo(a->skb)->gso_type & SKB_GSO_FRAGLIST)
		return true;
	return q->set.split_gso == PDRR_SPLIT_AUTO &&
	       pdrr_memory_of(a->skb) > q->memlimit / 2;
}

/* Consumes the arrival and returns its segments, or drops it and returns NULL. */
static inline struct sk_buff *pdrr_split(struct pdrr_sched *q, const struct pdrr_arrival *a,
					 struct sk_buff **to_free)
{
	struct sk_buff *segments, *whole = a->skb;

	segments = skb_gso_segment(whole, netif_skb_features(whole) & ~NETIF_F_GSO_MASK);
	if (IS_ERR_OR_NULL(segments)) {
		pdrr_cb(whole)->len = a->len;
		pdrr_drop(q, a->cl, whole, PDRR_DROP_ERROR, to_free);
		return NULL;
	}
	/* A list's first segment is the whole itself, shared until this. */
	consume_skb(whole);
	return segments;
}

/* Makes @segment the arrival. */
static inline void pdrr_split_next(struct pdrr_sched *q, struct pdrr_arrival *a,
				   struct sk_buff *segment)
{
	skb_mark_not_on_list(segment);
	pdrr_segment_init(segment);
	a->skb = segment;
	a->len = pdrr_wire_len(&q->wire, segment);
}

#endif
