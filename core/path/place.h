/* SPDX-License-Identifier: GPL-2.0 */
/* The group in which a flow's queue waits: its home, or a wait.
 *
 * A flow's home is its host, or else the top group.  The newcomers are a group that gets
 * a single flow's part.  They share it between waits, one for each host and kind of
 * packet, so that a SYN does not stand behind another program's flood.  A host has waits
 * too, for when it opens too many flows.
 */
#ifndef _PDRR_PLACE_H
#define _PDRR_PLACE_H

#include "host.h"

void pdrr_place_leave_wait(struct pdrr_sched *q, struct pdrr_flow *flow, struct pdrr_group *to);
enum pdrr_drop pdrr_place_in_wait(struct pdrr_sched *q, const struct pdrr_arrival *a,
				  struct pdrr_flow *flow, struct pdrr_host *outer);
enum pdrr_drop pdrr_place_among_newcomers(struct pdrr_sched *q, const struct pdrr_arrival *a,
					  struct pdrr_flow *flow);
struct pdrr_group *pdrr_newcomers_of(const struct pdrr_sched *q, const struct pdrr_class *cl);
void pdrr_place_review(struct pdrr_sched *q, const struct pdrr_arrival *a, struct pdrr_flow *flow,
		       u64 bulk_ns);

static inline bool pdrr_newcomers_waiting(const struct pdrr_sched *q, const struct pdrr_class *cl)
{
	const struct pdrr_group *newcomers = pdrr_newcomers_of(q, cl);

	return newcomers && newcomers->member.rank.memory;
}

static inline void pdrr_place_in(struct pdrr_sched *q, struct pdrr_flow *flow,
				 struct pdrr_group *to)
{
	if (flow->in_wait)
		pdrr_place_leave_wait(q, flow, to);
	else
		pdrr_round_move(&pdrr_flow_class(flow)->round, &flow->queue, to);
}

static inline void pdrr_place_at_home(struct pdrr_sched *q, struct pdrr_flow *flow)
{
	pdrr_place_in(q, flow, flow->host ? &flow->host->group : &pdrr_flow_class(flow)->round.top);
}

#endif
