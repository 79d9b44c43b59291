/* SPDX-License-Identifier: GPL-2.0 */
/* What the instances of a pdrr_mq have in common, so that they measure and admit as one.
 *
 * The pool has the link's gauges, and each class's gauges, gate and budgets.  An instance
 * works on copies.  At its ticks, and twice a millisecond while it sends, it takes the pool's lock,
 * adds what it has counted and takes new copies.  The first to find an interval due ends
 * it for all.  The pool's lock nests in the qdisc's.
 */
#ifndef _PDRR_POOL_H
#define _PDRR_POOL_H

#include "../path/qdisc.h"
#include "share.h"

/* The built-in class and those of a preset, which are the same in every instance */
#define PDRR_POOL_CLASSES	9

/* What an instance holds of a class at one moment; in the pool, the sums */
struct pdrr_holding {
	u64 floors;
	u64 flows;	/* the weight of the members that count as bulk */
	u32 newcomers;	/* 1 if any are among those */
	u32 turns;	/* 1 if any takes turns */
};

/* What the budgets of a class's top group lack of being full */
struct pdrr_budgets_used {
	u64 first_packets;
	u64 head_starts;
};

struct pdrr_pool_class {
	struct pdrr_holding held;
	struct pdrr_totals totals;
	u64 offered;
	u64 last_ns;
	struct pdrr_measure measure;
	struct pdrr_gate gate;
	struct pdrr_budgets_used used;
	struct pdrr_contract contract;
};

struct pdrr_pool {
	struct pdrr_shared_link link;
	unsigned int queues;	/* in use; written under RTNL */

	spinlock_t lock ____cacheline_aligned_in_smp;	/* for all that follows */
	u64 now;	/* the latest that any CPU has seen */
	struct list_head instances;
	struct pdrr_totals totals;
	struct pdrr_gauges gauges;
	struct pdrr_pool_class classes[PDRR_POOL_CLASSES];
};

/* One instance's part of a class */
struct pdrr_part {
	struct pdrr_class *cl;
	struct pdrr_pool_class *whole;
	u64 round;	/* the link's, up to which the class's clock has followed it */
	u64 silence_ns;	/* the link's, at the class's latest arrival */
	u32 pace;	/* with classes: how far its clock moves for each byte of the round */
	u32 others;	/* the other queues in which newcomers wait */

	struct pdrr_holding own;
	struct pdrr_holding told;	/* what the pool counts; under its lock */
	struct pdrr_round_counts counts;	/* these four as of the last exchange */
	u64 offered;
	struct pdrr_gate gate;
	struct pdrr_budgets_used used;

	u32 weight;	/* the fraction of the link that is due to this part */
	u64 offers[2];	/* moving sums of bytes: this part's, and the whole class's */
	u64 whole_offered;
};

struct pdrr_instance {
	struct pdrr_share share;
	u64 exchange_ns;	/* of the latest; written under both locks */
	u32 weight;	/* with classes: as of then */
	bool turns;	/* as of then, some flow on the link takes turns */
	u8 lane;	/* these three of the class that sends, from before it did */
	u32 flows;
	u64 fictitious;
	bool holds;	/* the pool counts packets that wait here */
	int count;
	struct pdrr_pool *pool;
	struct list_head list;
	struct pdrr_part parts[PDRR_POOL_CLASSES];
};

void pdrr_pool_init(struct pdrr_pool *pool, u64 now);
void pdrr_pool_join(struct pdrr_sched *q, struct pdrr_instance *mq, struct pdrr_pool *pool);
void pdrr_pool_update(struct pdrr_sched *q, u64 now);
void pdrr_pool_exchange(struct pdrr_sched *q, u64 now);

/* A class's tick goes between these two, at the time that the first returns. */
u64 pdrr_pool_begin(struct pdrr_sched *q, struct pdrr_class *cl, u64 now);
void pdrr_pool_end(struct pdrr_sched *q, struct pdrr_class *cl, u64 now);
void pdrr_pool_totals(const struct pdrr_sched *q, const struct pdrr_class *cl,
		      struct pdrr_totals *totals, u64 *idle_ns, u64 now);
u64 pdrr_pool_due(const struct pdrr_sched *q, const struct pdrr_class *cl);

static inline struct pdrr_part *pdrr_part_of(struct pdrr_instance *mq, const struct pdrr_class *cl)
{
	struct pdrr_part *part = &mq->parts[mq->count - 1];

	while (part > mq->parts && part->cl != cl)
		part--;
	return part;
}

/* Those that count as bulk: they take turns or, while none on the link does, spend savings. */
static inline u32 pdrr_bulk_members(const struct pdrr_instance *mq, const struct pdrr_class *cl)
{
	const struct pdrr_group *top = &cl->round.top;

	return top->listed || mq->turns ? top->listed : pdrr_group_bursting(top);
}

/* The class's weight in this queue.  The newcomers of all queues count as one flow. */
static inline u32 pdrr_part_flows(const struct pdrr_sched *q, const struct pdrr_part *part)
{
	const struct pdrr_class *cl = part->cl;
	u32 members = pdrr_bulk_members(q->mq, cl);
	u32 weight = min_t(u32, members, PDRR_SHARE_MAX_FLOWS) * PDRR_SHARE_FLOW;
	u32 joint = min(cl->round.joint, members);

	return weight - joint * (PDRR_SHARE_FLOW - PDRR_SHARE_FLOW / (part->others + 1));
}

#endif
