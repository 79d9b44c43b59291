/* SPDX-License-Identifier: GPL-2.0 */
/* A flow: its queue, its measured rate, and how far admission control has let it in. */
#ifndef _PDRR_FLOW_H
#define _PDRR_FLOW_H

#include "../sched/floor.h"
#include "qdisc.h"

enum pdrr_flow_state {
	PDRR_NEW,	/* this is its first packet */
	PDRR_WAITING,	/* not admitted yet */
	/* From here on it is protected: never refused. */
	PDRR_ADMITTED,	/* must ask again if it turns bulk */
	PDRR_DEMOTED,	/* is a newcomer again */
	PDRR_SETTLED,	/* asks no more */
};

/* Which of a flow's packets the gate counts as load */
enum pdrr_flow_load {
	PDRR_LOAD_NONE,
	PDRR_LOAD_SPARSE,	/* unless it is an elephant */
	PDRR_LOAD_OFFERED,	/* all, unless it is an elephant */
	PDRR_LOAD_ALL,
};

/* In the order of use: a bulk flow's packets touch three cache lines. */
struct pdrr_flow {
	struct pdrr_entry entry;
	u64 review_ns;	/* the end of its window; 0 until the second packet */
	u64 last_ns;
	u64 bytes;	/* in this window */
	u8 state;	/* enum pdrr_flow_state */
	u8 load;	/* enum pdrr_flow_load */
	bool deferred;	/* is among the newcomers */
	u8 fate:2,	/* of its latest first fragment or whole packet */
	   elephant:1,	/* in the last window */
	   pressing:1,	/* then, it sent far more than it gets although it was signalled */
	   proven:1,	/* no new flow may evict it */
	   top:1,	/* in the list of the fastest */
	   in_wait:1;	/* its queue's group is a wait, of which it holds a reference */
	struct pdrr_floor floor;
	struct pdrr_queue queue;

	struct pdrr_ring use;	/* in the order of eviction */
	struct pdrr_host *host;
	u32 rate;	/* bytes/s, in the last window; saturates */
	u32 recent;	/* for pdrr_queue_lane() */
};

static inline struct pdrr_class *pdrr_flow_class(const struct pdrr_flow *flow)
{
	return flow->entry.owner;
}

static inline bool pdrr_flow_is_tcp(const struct pdrr_flow *flow)
{
	return pdrr_key_protocol(&flow->entry.key) == IPPROTO_TCP;
}

/* Of an admitted flow that is not responsive: whether the gate counts it. */
static inline bool pdrr_flow_is_load(const struct pdrr_flow *flow)
{
	return !flow->elephant || flow->load == PDRR_LOAD_ALL;
}

static inline u64 pdrr_flow_window_start(const struct pdrr_flow *flow)
{
	return min(flow->review_ns - pdrr_flow_class(flow)->window_ns, flow->last_ns);
}

/* A flow that has missed a whole window is measured up to now. */
static inline u64 pdrr_flow_rate(const struct pdrr_flow *flow, u64 now)
{
	u64 ns = now - pdrr_flow_window_start(flow), window_ns = pdrr_flow_class(flow)->window_ns;

	if (ns >= 2 * window_ns)
		return now - flow->last_ns > NSEC_PER_SEC ? 0 : pdrr_per_second(flow->bytes, ns);
	return flow->rate ?: pdrr_per_second(flow->bytes, max(ns, window_ns));
}

#endif
