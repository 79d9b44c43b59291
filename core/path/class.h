/* SPDX-License-Identifier: GPL-2.0 */
/* A class is a set of flows with its own round, droppers and admission control.
 * Unclassified traffic goes to a built-in one.  Here: its lifetime, and how the round
 * of classes learns what it holds.
 */
#ifndef _PDRR_CLASS_H
#define _PDRR_CLASS_H

#include "qdisc.h"

int pdrr_class_cache_create(void);
void pdrr_class_cache_destroy(void);
struct pdrr_class *pdrr_class_create(struct pdrr_sched *q, u16 minor,
				     struct pdrr_overrides *overrides);
void pdrr_class_free(struct pdrr_class *cl);

/* A deleted class lasts until its flows have left the table. */
static inline void pdrr_class_put(struct pdrr_class *cl)
{
	if (unlikely(!--cl->refs))
		pdrr_class_free(cl);
}

/* Makes the class's next update a tick. */
static inline void pdrr_class_outdate(struct pdrr_class *cl)
{
	cl->due_ns = 0;
}

static inline u8 pdrr_class_lane(const struct pdrr_class *cl)
{
	return pdrr_group_lane(&cl->round.top);
}

/* The built-in class has no limit and no dump of its own, so it keeps no count. */
static inline void pdrr_class_count(struct pdrr_class *cl, const struct sk_buff *skb, int sign)
{
	if (!cl->minor)
		return;
	cl->qlen += sign;
	cl->backlog += sign * qdisc_pkt_len(skb);
}

/* Those among which the class is shared: queues, or the hosts that all take turns. */
static inline void pdrr_class_count_members(struct pdrr_class *cl)
{
	cl->sched.members = max(cl->round.top.backlogged, cl->round.top.listed);
}

/* The token runs only while there are classes to choose between. */
static inline void pdrr_class_offer(struct pdrr_sched *q, struct pdrr_class *cl, u64 now)
{
	if (!q->classes)
		return;
	pdrr_class_count_members(cl);
	pdrr_token_offer(&q->token, &cl->sched, pdrr_round_memory(&cl->round), pdrr_class_lane(cl),
			 now);
}

/* A packet that misses one visit of the token and does not fit in the next waits
 * two rounds, without being part of a standing queue.  A tin's target follows its
 * rate instead.
 */
static inline u64 pdrr_class_wait_ns(const struct pdrr_sched *q, const struct pdrr_class *cl)
{
	if (!q->classes || cl->tin)
		return 0;
	return mul_u64_u32_shr(q->shaper.byte_time, 2 * q->token.length, PDRR_SHAPER_SHIFT);
}

/* What only a qdisc with classes does, for a packet that has come and one that has left. */
static inline void pdrr_class_queued(struct pdrr_sched *q, struct pdrr_class *cl,
				     const struct sk_buff *skb, u64 now)
{
	pdrr_class_count(cl, skb, 1);
	pdrr_class_offer(q, cl, now);
}

static inline void pdrr_class_sent(struct pdrr_sched *q, struct pdrr_class *cl,
				   const struct sk_buff *skb, u64 now)
{
	const struct pdrr_cb *cb = pdrr_cb(skb);
	u32 memory = pdrr_round_memory(&cl->round);

	pdrr_class_count_members(cl);
	pdrr_token_sent(&q->token, &cl->sched, cb->len, memory, pdrr_class_lane(cl), now);
	pdrr_class_count(cl, skb, -1);
	pdrr_recent_count(&cl->recent, cb, now);
	bstats_update(&cl->bstats, skb);
	if (!memory)
		cl->drained = true;
}

static inline struct pdrr_class *pdrr_class_of(struct pdrr_token_class *s)
{
	return container_of(s, struct pdrr_class, sched);
}

#endif
