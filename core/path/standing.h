/* SPDX-License-Identifier: GPL-2.0 */
/* What a flow has shown of itself, and what follows: its lane, its floor, and whether
 * it counts as load.
 */
#ifndef _PDRR_STANDING_H
#define _PDRR_STANDING_H

#include "flow.h"

u8 pdrr_standing_load(const struct pdrr_flow *flow);
void pdrr_standing_review(struct pdrr_sched *q, const struct pdrr_arrival *a,
			  struct pdrr_flow *flow, const struct pdrr_window *w);
void pdrr_standing_take_over(struct pdrr_sched *q, struct pdrr_flow *flow, struct pdrr_flow *old);
void pdrr_standing_demote(struct pdrr_sched *q, struct pdrr_flow *flow);
void pdrr_standing_drop_floor(struct pdrr_sched *q, struct pdrr_flow *flow);
u8 pdrr_standing_floor_lane(struct pdrr_flow *flow, const struct pdrr_arrival *a, u32 shortfall);

/* The lane of an arrival, which is none unless it is sparse. */
static __always_inline u8 pdrr_standing_lane(struct pdrr_flow *flow, const struct pdrr_arrival *a)
{
	const struct pdrr_round *r = &a->cl->round;
	u32 shortfall = pdrr_queue_shortfall(r, &flow->queue, a->len);

	if (flow->floor.allowance)
		return pdrr_standing_floor_lane(flow, a, shortfall);
	if (!shortfall)
		return pdrr_queue_lane(r, &flow->queue, a->len, &flow->recent);
	flow->floor.lapsed = true;
	return PDRR_LANE_NONE;
}

/* Whether the flow asks for more than a quantum at once, or than it has earned. */
static inline bool pdrr_standing_turns_bulk(struct pdrr_flow *flow, const struct pdrr_arrival *a)
{
	const struct pdrr_round *r = &a->cl->round;

	return !flow->floor.held && (flow->queue.backlog + a->len > r->quantum ||
				     pdrr_queue_shortfall(r, &flow->queue, a->len));
}

/* CoDel has dropped or marked a packet of @queue. */
static inline void pdrr_standing_signalled(struct pdrr_queue *queue)
{
	queue->calm = 0;
	queue->greedy = true;
}

#endif
