/* SPDX-License-Identifier: GPL-2.0 */
/* The life of a flow, from its first packet until it has been silent for long. */
#ifndef _PDRR_FLOW_H
#define _PDRR_FLOW_H

#include "qdisc.h"

/* The flows that have no entry share a queue of this size, which a new entry
 * searches for its own packets.
 */
#define PDRR_SHARED_MEMORY	(256 << 10)

enum pdrr_standing {
	PDRR_NEW,	/* this is its first packet */
	PDRR_WAITING,
	/* From here on it is protected. */
	PDRR_ADMITTED,	/* must ask again if it turns heavy */
	PDRR_DEMOTED,	/* did, and waits among the newcomers */
	PDRR_SETTLED,
};

/* In the order of use: a heavy flow's packets touch three cache lines. */
struct pdrr_flow {
	struct pdrr_entry entry;
	u64 review_ns;
	u64 last_ns;
	u64 bytes;	/* in this window */
	u8 standing;	/* enum pdrr_standing */
	u8 fate;	/* of its latest first fragment or whole packet */
	bool elephant;	/* in the last window */
	bool proven;
	bool top;
	struct pdrr_queue queue;

	struct pdrr_ring use;
	struct pdrr_host *host;
	u64 window_start_ns;
	u64 rate;	/* bytes/s, in the last window */
};

int pdrr_flow_caches_create(void);
void pdrr_flow_caches_destroy(void);
struct pdrr_flow *pdrr_flow_create(struct pdrr_sched *q, u32 hash);
void pdrr_flow_review(struct pdrr_sched *q, struct pdrr_flow *flow);
void pdrr_flow_touch(struct pdrr_sched *q, struct pdrr_flow *flow);
struct pdrr_group *pdrr_flow_home(const struct pdrr_flow *flow);
u64 pdrr_flow_rate(const struct pdrr_flow *flow, u64 now);
bool pdrr_flows_reap(struct pdrr_sched *q, int most, u64 now);
void pdrr_flows_clear(struct pdrr_sched *q);

static inline struct pdrr_class *pdrr_flow_class(const struct pdrr_flow *flow)
{
	return flow->entry.owner;
}

/* NULL if the flow is new and the table has no room. */
static __always_inline struct pdrr_flow *pdrr_flow_find(struct pdrr_sched *q, struct pdrr_class *cl)
{
	const struct pdrr_arrival *a = &q->arrival;
	u32 hash = pdrr_table_hash(&q->table, cl->salt, &a->headers.key);
	struct pdrr_entry *e = pdrr_table_find(&q->table, cl, &a->headers.key, hash);
	struct pdrr_flow *flow = container_of(e, struct pdrr_flow, entry);

	if (unlikely(!e))
		return pdrr_flow_create(q, hash);
	if (unlikely(a->now >= flow->review_ns))
		pdrr_flow_review(q, flow);
	flow->last_ns = a->now;
	flow->bytes += a->len;
	return flow;
}

#endif
