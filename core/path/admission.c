// SPDX-License-Identifier: GPL-2.0
/* Cross-protect, after Kortebi, Oueslati and Roberts.  A flow asks the gate with each
 * packet until it is admitted, and once more when it first turns bulk.  The fate
 * of a packet is found as "drop" would have it; the other modes soften that.
 */
#include "../packet/kind.h"
#include "admission.h"
#include "flow_table.h"
#include "host.h"

enum fate { SERVE, DEFER, REFUSE };

static void admit(struct pdrr_sched *q, struct pdrr_flow *flow, struct pdrr_class *cl)
{
	bool waited = flow->state == PDRR_WAITING;

	pdrr_count(q, cl, PDRR_COUNT_ADMITTED_FLOWS, 1);
	pdrr_count(q, cl, PDRR_COUNT_PROTECTED_FLOWS, 1);
	flow->state = PDRR_ADMITTED;
	if (waited)
		pdrr_flow_touch(q, flow);
}

/* An exemption covers one packet and admits nobody.  It does not cover one behind
 * deferred packets, which would have to be served with it.
 */
static bool is_exempt(const struct pdrr_flow *flow, const struct pdrr_arrival *a,
		      enum pdrr_kind kind)
{
	int which = kind == PDRR_KIND_CONTROL ? PDRR_EXEMPT_CONTROL : PDRR_EXEMPT_LOOKUP;
	struct pdrr_class *cl = a->cl;

	if (kind != PDRR_KIND_CONTROL && kind != PDRR_KIND_LOOKUP)
		return false;
	if (!flow || (flow->queue.head && flow->queue.member.parent == &cl->newcomers))
		return false;
	return pdrr_gate_exempt(&cl->gate, which, a->len, cl->capacity, a->now);
}

static __always_inline enum fate turn_away(const struct pdrr_flow *flow,
					   const struct pdrr_arrival *a, bool shut)
{
	enum pdrr_kind kind = pdrr_packet_kind(a->skb, &a->headers);

	if (kind == PDRR_KIND_ORDINARY)
		return shut ? REFUSE : DEFER;
	if (is_exempt(flow, a, kind))
		return SERVE;
	/* DNS and BGP over TCP may be in the middle of a connection. */
	if (!shut || kind == PDRR_KIND_ONGOING || pdrr_key_protocol(&a->headers.key) == IPPROTO_TCP)
		return DEFER;
	return REFUSE;
}

static enum fate ask(struct pdrr_sched *q, struct pdrr_flow *flow, const struct pdrr_arrival *a)
{
	struct pdrr_class *cl = a->cl;

	if (flow->state < PDRR_ADMITTED) {
		bool first = flow->state == PDRR_NEW;
		enum pdrr_gate_answer answer = PDRR_GATE_OPEN;

		if (cl->admission != PDRR_ADMISSION_OFF)
			answer = pdrr_gate_ask(&cl->gate, first, a->len, a->now);
		if (answer != PDRR_GATE_OPEN) {
			flow->state = PDRR_WAITING;
			return turn_away(flow, a, answer == PDRR_GATE_SHUT);
		}
		if (!first)
			pdrr_gate_reserve(&cl->gate, pdrr_flow_rate(flow, a->now));
		admit(q, flow, cl);
	}

	if (cl->gate.min_fair && cl->admission != PDRR_ADMISSION_OFF) {
		if (flow->state == PDRR_ADMITTED &&
		    pdrr_round_lane(&cl->round, &flow->queue, a->len))
			return SERVE;
		if (!pdrr_gate_ask_bulk(&cl->gate)) {
			flow->state = PDRR_DEMOTED;
			return turn_away(flow, a, false);
		}
	}
	flow->state = PDRR_SETTLED;
	return SERVE;
}

static enum fate soften(struct pdrr_sched *q, struct pdrr_class *cl, enum fate fate)
{
	if (cl->admission == PDRR_ADMISSION_DROP)
		return fate;
	if (cl->admission == PDRR_ADMISSION_DEFER)
		return fate == SERVE ? SERVE : DEFER;
	if (fate == REFUSE && cl->admission == PDRR_ADMISSION_WATCH)
		pdrr_count(q, cl, PDRR_COUNT_WATCHED_PACKETS, 1);
	return SERVE;
}

static enum pdrr_drop defer(struct pdrr_sched *q, struct pdrr_class *cl, struct pdrr_queue *queue)
{
	pdrr_count(q, cl, PDRR_COUNT_DEFERRED_PACKETS, 1);
	pdrr_round_move(&cl->round, queue, &cl->newcomers);
	return PDRR_DROP_NONE;
}

enum pdrr_drop pdrr_admit(struct pdrr_sched *q, const struct pdrr_arrival *a,
			  struct pdrr_flow *flow)
{
	if (!(a->headers.flags & PDRR_LATER_FRAGMENT) || flow->state == PDRR_NEW)
		flow->fate = ask(q, flow, a);

	switch (soften(q, a->cl, flow->fate)) {
	case REFUSE:
		return PDRR_DROP_REFUSED;
	case DEFER:
		return defer(q, a->cl, &flow->queue);
	default:
		pdrr_round_move(&a->cl->round, &flow->queue, pdrr_flow_home(flow));
		return PDRR_DROP_NONE;
	}
}

/* Under flowblind there are no flows to admit.  Otherwise this one has found no
 * room in the table and cannot be protected, so it is a newcomer in every mode.
 */
enum pdrr_drop pdrr_admit_shared(struct pdrr_sched *q, const struct pdrr_arrival *a)
{
	struct pdrr_class *cl = a->cl;
	bool shut;

	if (cl->flowmode == PDRR_FLOWBLIND) {
		pdrr_round_move(&cl->round, &cl->shared, &cl->round.top);
		return PDRR_DROP_NONE;
	}
	shut = pdrr_gate_ask(&cl->gate, true, a->len, a->now) == PDRR_GATE_SHUT;
	if (shut && soften(q, cl, turn_away(NULL, a, true)) == REFUSE)
		return PDRR_DROP_REFUSED;
	if (cl->shared.member.rank.memory >= PDRR_SHARED_MEMORY)
		return PDRR_DROP_OVERLIMIT;
	return defer(q, cl, &cl->shared);
}
