// SPDX-License-Identifier: GPL-2.0
/* A responsive flow slows down when it is signalled, so it needs no protection and does no
 * harm.  That is TCP, and any flow that CoDel has seen do so.  The others are the load.
 */
#include "host_load.h"
#include "standing.h"

/* In epochs since CoDel's last signal: a flow is greedy, or its answers count, for so long. */
#define GREEDY_EPOCHS	12
#define HEED_EPOCHS	40
/* A floor's packet is late after this part of CoDel's interval. */
#define LATE_PART	8
/* Bytes a second: uncompressed speech, with its headers on ATM */
#define CALL_RATE	16000

static bool is_responsive(const struct pdrr_flow *flow)
{
	return pdrr_flow_is_tcp(flow) ||
	       (pdrr_codel_heeded(&flow->queue.codel) && flow->queue.calm < HEED_EPOCHS);
}

/* What the flow counts for while it is admitted.  An elephant, which a new flow would push
 * back to its share, counts only if it has a floor or takes no notice.
 */
u8 pdrr_standing_load(const struct pdrr_flow *flow)
{
	const struct pdrr_class *cl = pdrr_flow_class(flow);

	if (is_responsive(flow))
		return cl->admission == PDRR_ADMISSION_DEFER && !cl->gate.min_fair ?
		       PDRR_LOAD_NONE : PDRR_LOAD_SPARSE;
	if (flow->floor.held || (flow->pressing && cl->gate.contested))
		return PDRR_LOAD_ALL;
	return PDRR_LOAD_OFFERED;
}

static void count_floor(struct pdrr_sched *q, const struct pdrr_flow *flow, s64 sign)
{
	if (!flow->floor.held)
		return;
	pdrr_count(q, pdrr_flow_class(flow), PDRR_COUNT_FLOOR_FLOWS, sign);
	pdrr_count(q, pdrr_flow_class(flow), PDRR_COUNT_FLOOR_RATE, sign * flow->floor.rate);
}

void pdrr_standing_drop_floor(struct pdrr_sched *q, struct pdrr_flow *flow)
{
	count_floor(q, flow, -1);
	pdrr_floor_release(&flow->floor, &pdrr_flow_class(flow)->gate);
}

void pdrr_standing_demote(struct pdrr_sched *q, struct pdrr_flow *flow)
{
	pdrr_standing_drop_floor(q, flow);
	flow->state = PDRR_DEMOTED;
	flow->load = PDRR_LOAD_NONE;
	flow->floor.age = 0;
}

/* @flow, which is new, goes on as @old did in another class.  The load comes along too,
 * or those that waited there would get in before it shows here.
 */
void pdrr_standing_take_over(struct pdrr_sched *q, struct pdrr_flow *flow, struct pdrr_flow *old)
{
	struct pdrr_class *cl = pdrr_flow_class(flow);
	struct pdrr_floor floor = old->floor;

	pdrr_standing_drop_floor(q, old);
	pdrr_gate_take_over(&cl->gate, &pdrr_flow_class(old)->gate);
	flow->state = old->state;
	flow->fate = old->fate;
	flow->load = old->load;
	flow->rate = old->rate;
	flow->queue.calm = old->queue.calm;
	flow->review_ns = flow->last_ns + cl->window_ns;
	if (flow->state >= PDRR_ADMITTED)
		pdrr_count(q, cl, PDRR_COUNT_PROTECTED_FLOWS, 1);
	pdrr_floor_take_over(&flow->floor, &cl->gate, &floor);
	count_floor(q, flow, 1);
}

/* A responsive flow that has had to be signalled wants more, however low it runs now.
 * And ACKs grow with a download that this link does not limit.
 */
static bool may_hold_floor(const struct pdrr_flow *flow, const struct pdrr_arrival *a)
{
	return !is_responsive(flow) ||
	       (flow->queue.calm == U8_MAX &&
		(flow->floor.held || !pdrr_round_is_small(&a->cl->round, a->len)));
}

/* Such a flow earns a floor even above the fair rate: it costs little, and part of it is no use. */
static bool is_like_a_call(const struct pdrr_arrival *a, const struct pdrr_window *w)
{
	return w->rate <= CALL_RATE && pdrr_round_is_small(&a->cl->round, a->len);
}

/* At the end of each of the flow's windows. */
void pdrr_standing_review(struct pdrr_sched *q, const struct pdrr_arrival *a,
			  struct pdrr_flow *flow, const struct pdrr_window *w)
{
	bool admitted = flow->state == PDRR_ADMITTED || flow->state == PDRR_SETTLED;
	struct pdrr_class *cl = pdrr_flow_class(flow);
	bool enforced = cl->admission >= PDRR_ADMISSION_DEFER, responsive;
	struct pdrr_queue *queue = &flow->queue;

	flow->elephant = w->rate > cl->gate.elephant && flow->bytes > cl->elephant_bytes;
	queue->calm = min_t(u32, queue->calm + w->epochs, U8_MAX);
	responsive = is_responsive(flow);
	/* On a long, fast path a transfer goes for many seconds without a signal. */
	queue->greedy = queue->calm < GREEDY_EPOCHS || (responsive && flow->elephant);
	flow->pressing = queue->codel.unresponsive ||
			 (queue->greedy && min_t(u64, w->rate, flow->rate) > 2 * cl->fair_rate);
	if (responsive && flow->floor.lapsed)
		pdrr_gate_contest(&cl->gate);

	if (enforced && !responsive && is_like_a_call(a, w))
		flow->floor.lapsed = false;
	flow->floor.lapsed |= !admitted;
	count_floor(q, flow, -1);
	pdrr_floor_review(&flow->floor, &cl->gate, w,
			  enforced && admitted && may_hold_floor(flow, a), q->link.mtu);
	count_floor(q, flow, 1);
	if (!admitted)
		return;

	flow->load = pdrr_standing_load(flow);
	if (!enforced || responsive || pdrr_host_review_load(q, a, flow))
		return;
	if (!flow->floor.held && pdrr_flow_is_load(flow) &&
	    pdrr_gate_revoke(&cl->gate, w->rate, flow->floor.age))
		pdrr_standing_demote(q, flow);
}

/* Bursts, and the other flows of a host, can hold a queue up without crowding the lanes. */
static bool is_late(const struct pdrr_queue *queue, const struct pdrr_arrival *a)
{
	return queue->head &&
	       a->now - pdrr_cb(queue->head)->arrival_ns > a->cl->codel.interval_ns / LATE_PART;
}

/* The same as pdrr_standing_lane(), for a flow whose floor has some allowance left. */
u8 pdrr_standing_floor_lane(struct pdrr_flow *flow, const struct pdrr_arrival *a, u32 shortfall)
{
	u32 covered = min(a->len, flow->floor.allowance);
	u32 granted = pdrr_floor_spend(&flow->floor, a->len, shortfall);
	struct pdrr_queue *queue = &flow->queue;
	struct pdrr_class *cl = a->cl;
	u8 lane;

	queue->member.spent -= granted;
	flow->recent -= queue->head ? 0 : covered;
	if (flow->host)
		pdrr_host_pass_floor(cl, flow->host, covered);
	if (granted < shortfall) {
		flow->floor.lapsed = true;
		return PDRR_LANE_NONE;
	}
	pdrr_cb(a->skb)->floored = covered == a->len;
	lane = pdrr_queue_lane(&cl->round, queue, a->len, &flow->recent);
	if (pdrr_gate_is_crowded(&cl->gate))
		lane = PDRR_LANE_FLOOR;
	else if (is_late(queue, a))
		lane = pdrr_round_lane(&cl->round, a->len);
	if (queue->head && !queue->member.lane)
		pdrr_queue_switch(queue, lane);
	return lane;
}
