/* SPDX-License-Identifier: GPL-2.0 */
/* What becomes of a packet whose flow is not settled: it is served, waits among the
 * newcomers, or is refused.
 */
#ifndef _PDRR_ADMISSION_H
#define _PDRR_ADMISSION_H

#include "../base/drop.h"
#include "standing.h"

/* The flows that have no entry share a queue of this size, which a new entry
 * searches for its own packets.
 */
#define PDRR_SHARED_MEMORY	(256 << 10)

void pdrr_admission_set(struct pdrr_admit *admit, u8 mode, u32 quantum);
u32 pdrr_admission_why_shut(const struct pdrr_admit *admit, const struct pdrr_round *r, u64 now);
/* This puts the flow's queue in the group that the packet is to wait in. */
enum pdrr_drop pdrr_admit(struct pdrr_admit *admit, struct pdrr_flow *flow,
			  const struct pdrr_arrival *a);
enum pdrr_drop pdrr_admit_shared(struct pdrr_admit *admit, struct pdrr_queue *shared,
				 const struct pdrr_arrival *a);

/* Whether no new flow may evict it.  "watch" must evict as "off" does. */
static inline bool pdrr_admission_proves(const struct pdrr_admit *admit,
					 const struct pdrr_flow *flow)
{
	u8 state = pdrr_standing(flow)->state;

	return state >= PDRR_ADMITTED ||
	       (state == PDRR_WAITING && admit->mode == PDRR_ADMISSION_WATCH);
}

/* For each packet with priority that is about to be queued.  A transfer is never load. */
static __always_inline void pdrr_admission_count(struct pdrr_admit *admit,
						 const struct pdrr_flow *flow,
						 const struct pdrr_arrival *a)
{
	const struct pdrr_standing *s = pdrr_standing(flow);

	if (likely(!admit->tests) || s->state < PDRR_ADMITTED || !flow->review_ns)
		return;
	if (!s->floor.rate &&
	    (flow->rate > admit->gate.elephant || flow->bytes > admit->elephant_bytes))
		admit->gate.elephant_bytes += a->len;
	else if (!pdrr_standing_is_greedy(flow))
		admit->gate.load_bytes += a->len;
}

#endif
