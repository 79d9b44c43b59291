/* SPDX-License-Identifier: GPL-2.0 */
/* A flow: its queue, its measured rate, and how far admission control has let it in. */
#ifndef _PDRR_FLOW_H
#define _PDRR_FLOW_H

#include "qdisc.h"

enum pdrr_flow_state {
	PDRR_NEW,	/* this is its first packet */
	PDRR_WAITING,	/* not admitted yet */
	/* From here on it is protected. */
	PDRR_ADMITTED,	/* must ask again if it turns bulk */
	PDRR_DEMOTED,	/* did, and waits among the newcomers */
	PDRR_SETTLED,	/* never asks again */
};

/* In the order of use: a bulk flow's packets touch three cache lines. */
struct pdrr_flow {
	struct pdrr_entry entry;
	u64 review_ns;
	u64 last_ns;
	u64 bytes;	/* in this window */
	u8 state;	/* enum pdrr_flow_state */
	u8 fate;	/* of its latest first fragment or whole packet */
	bool elephant;	/* in the last window */
	bool proven;	/* no new flow may evict it */
	bool top;	/* in the list of the fastest */
	struct pdrr_queue queue;

	struct pdrr_ring use;	/* in the order of eviction */
	struct pdrr_host *host;
	u64 window_start_ns;
	u64 rate;	/* bytes/s, in the last window */
};

static inline struct pdrr_class *pdrr_flow_class(const struct pdrr_flow *flow)
{
	return flow->entry.owner;
}

/* A flow that has missed a whole window is measured up to now. */
static inline u64 pdrr_flow_rate(const struct pdrr_flow *flow, u64 now)
{
	u64 ns = now - flow->window_start_ns, window_ns = pdrr_flow_class(flow)->window_ns;

	if (ns >= 2 * window_ns)
		return now - flow->last_ns > NSEC_PER_SEC ? 0 : pdrr_per_second(flow->bytes, ns);
	return flow->rate ?: pdrr_per_second(flow->bytes, max(ns, window_ns));
}

#endif
