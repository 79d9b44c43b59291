/* SPDX-License-Identifier: GPL-2.0 */
/* The stage that finds a packet's flow.  Unlike fq_codel's buckets, each flow has an
 * entry of its own, from its first packet until it has been silent for flow_timeout.
 */
#ifndef _PDRR_FLOW_TABLE_H
#define _PDRR_FLOW_TABLE_H

#include "flow.h"

/* The flows that have no entry share a queue of this size, which a new entry
 * searches for its own packets.
 */
#define PDRR_SHARED_MEMORY	(256 << 10)

int pdrr_flow_cache_create(void);
void pdrr_flow_cache_destroy(void);
struct pdrr_flow *pdrr_flow_create(struct pdrr_sched *q, const struct pdrr_arrival *a, u32 hash);
struct pdrr_flow *pdrr_flow_find_coarse(struct pdrr_sched *q, struct pdrr_arrival *a);
void pdrr_flow_review(struct pdrr_sched *q, const struct pdrr_arrival *a, struct pdrr_flow *flow);
void pdrr_flow_touch(struct pdrr_sched *q, struct pdrr_flow *flow);
bool pdrr_flows_reap(struct pdrr_sched *q, int most, u64 now);
void pdrr_flows_clear(struct pdrr_sched *q);

/* NULL if the flow is new and the table has no room. */
static __always_inline struct pdrr_flow *pdrr_flow_find(struct pdrr_sched *q,
							const struct pdrr_arrival *a)
{
	struct pdrr_class *cl = a->cl;
	u32 hash = pdrr_table_hash(&q->table, cl->salt, &a->headers.key);
	struct pdrr_entry *e = pdrr_table_find(&q->table, cl, &a->headers.key, hash);
	struct pdrr_flow *flow = container_of(e, struct pdrr_flow, entry);

	if (unlikely(!e))
		return pdrr_flow_create(q, a, hash);
	if (unlikely(a->now >= flow->review_ns))
		pdrr_flow_review(q, a, flow);
	flow->last_ns = a->now;
	flow->bytes += a->len;
	return flow;
}

#endif
