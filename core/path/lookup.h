/* SPDX-License-Identifier: GPL-2.0 */
/* The stage that finds a packet's flow, or makes one. */
#ifndef _PDRR_LOOKUP_H
#define _PDRR_LOOKUP_H

#include "qdisc.h"

struct pdrr_flow *pdrr_lookup_create(struct pdrr_sched *q, const struct pdrr_arrival *a, u32 hash);
struct pdrr_flow *pdrr_lookup_coarse(struct pdrr_sched *q, struct pdrr_arrival *a);
void pdrr_lookup_review(struct pdrr_sched *q, const struct pdrr_arrival *a, struct pdrr_flow *flow);
bool pdrr_lookup_reap(struct pdrr_flows *flows, int most, u64 now);
void pdrr_lookup_clear(struct pdrr_flows *flows);

/* NULL if the flow is new and the table has no room. */
static __always_inline struct pdrr_flow *pdrr_lookup(struct pdrr_sched *q,
						     const struct pdrr_arrival *a)
{
	struct pdrr_round *r = &a->cl->round;
	u32 hash = pdrr_table_hash(&q->flows.table, r, &a->headers.key);
	struct pdrr_flow *flow = pdrr_flow_find(&q->flows, r, &a->headers.key, hash);

	if (unlikely(!flow))
		return pdrr_lookup_create(q, a, hash);
	if (unlikely(a->now >= flow->review_ns))
		pdrr_lookup_review(q, a, flow);
	flow->last_ns = a->now;
	flow->bytes = min_t(u64, (u64)flow->bytes + a->len, U32_MAX);
	return flow;
}

#endif
