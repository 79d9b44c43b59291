// SPDX-License-Identifier: GPL-2.0
/* Cross-protect, after Kortebi, Oueslati and Roberts.  A flow asks the gate with each
 * packet until it is admitted, and once more when it first turns bulk.  The fate
 * of a packet is found as "drop" would have it; the other modes soften that.
 */
#include "../packet/kind.h"
#include "admission.h"
#include "flow_table.h"
#include "host_load.h"
#include "link.h"
#include "place.h"
#include "standing.h"

/* A rate is not taken from less time than this. */
#define LEAST_RATE_NS	(10 * NSEC_PER_MSEC)

enum fate { SERVE, DEFER, REFUSE };

/* PDRR_SHUT_*.  A shut gate keeps away the traffic that would show a capacity to be wrong. */
u32 pdrr_admission_ask(const struct pdrr_sched *q, const struct pdrr_class *cl, bool first,
		       u64 rate, u64 now)
{
	if (cl->admission == PDRR_ADMISSION_OFF || !pdrr_link_is_certain(q, now))
		return 0;
	return pdrr_gate_ask(&cl->gate, first, rate);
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
	if (!flow || (flow->queue.head && flow->deferred))
		return false;
	return pdrr_gate_exempt(&cl->gate, which, a->len, cl->capacity, a->now);
}

static __always_inline enum fate turn_away(const struct pdrr_flow *flow,
					   const struct pdrr_arrival *a, bool refuse)
{
	enum pdrr_kind kind = pdrr_packet_kind(a->skb, &a->headers);

	if (kind == PDRR_KIND_ORDINARY)
		return refuse ? REFUSE : DEFER;
	if (is_exempt(flow, a, kind))
		return SERVE;
	/* DNS and BGP over TCP may be in the middle of a connection. */
	if (!refuse || kind == PDRR_KIND_ONGOING ||
	    pdrr_key_protocol(&a->headers.key) == IPPROTO_TCP)
		return DEFER;
	return REFUSE;
}

/* What a flow that has waited would add to the load. */
static u64 rate_of(const struct pdrr_flow *flow, const struct pdrr_arrival *a, u8 load)
{
	u64 ns = max_t(u64, a->now - pdrr_flow_window_start(flow), LEAST_RATE_NS);
	u64 rate = flow->rate ?: pdrr_per_second(flow->bytes - a->len, ns);

	if (load == PDRR_LOAD_ALL)
		return rate;
	return load ? min(rate, a->cl->gate.elephant) : 0;
}

static u32 ask_first(struct pdrr_sched *q, const struct pdrr_arrival *a)
{
	a->cl->gate.opening_bytes += a->len;
	return pdrr_admission_ask(q, a->cl, true, 0, a->now);
}

/* A flow that adds nothing to the load does no harm there. */
static u32 ask_again(struct pdrr_sched *q, struct pdrr_flow *flow, const struct pdrr_arrival *a)
{
	u8 load = pdrr_standing_load(flow);
	u64 rate = rate_of(flow, a, load);
	struct pdrr_class *cl = a->cl;
	u32 shut = pdrr_admission_ask(q, cl, false, rate, a->now);

	if (!load)
		shut &= ~(PDRR_SHUT_LOAD | PDRR_SHUT_BURST);
	else if (shut == PDRR_SHUT_LOAD && pdrr_host_has_room(q, a, flow, rate))
		shut = 0;
	if (shut)
		return shut;
	if (flow->state == PDRR_DEMOTED && cl->gate.min_fair)
		pdrr_gate_ask_bulk(&cl->gate);
	pdrr_gate_reserve(&cl->gate, rate);
	pdrr_host_reserve(q, a, flow, rate);
	flow->load = load;
	return 0;
}

static void admit(struct pdrr_sched *q, struct pdrr_flow *flow, struct pdrr_class *cl)
{
	bool waited = flow->state == PDRR_WAITING;

	pdrr_count(q, cl, PDRR_COUNT_ADMITTED_FLOWS, 1);
	pdrr_count(q, cl, PDRR_COUNT_PROTECTED_FLOWS, 1);
	flow->state = PDRR_ADMITTED;
	if (waited)
		pdrr_flow_touch(q, flow);
}

static enum fate ask(struct pdrr_sched *q, struct pdrr_flow *flow, const struct pdrr_arrival *a)
{
	struct pdrr_class *cl = a->cl;

	if (flow->state != PDRR_ADMITTED) {
		u32 shut = flow->state == PDRR_NEW ? ask_first(q, a) : ask_again(q, flow, a);
		bool demoted = flow->state == PDRR_DEMOTED;

		if (shut) {
			flow->state = demoted ? PDRR_DEMOTED : PDRR_WAITING;
			return turn_away(flow, a, !demoted && shut != PDRR_SHUT_BURST);
		}
		if (!demoted)
			admit(q, flow, cl);
	}

	if (flow->state == PDRR_ADMITTED && cl->gate.min_fair &&
	    cl->admission != PDRR_ADMISSION_OFF && pdrr_link_is_certain(q, a->now)) {
		if (!pdrr_standing_turns_bulk(flow, a))
			return SERVE;
		if (!pdrr_gate_ask_bulk(&cl->gate)) {
			pdrr_standing_demote(q, flow);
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

static enum pdrr_drop defer(struct pdrr_sched *q, const struct pdrr_arrival *a,
			    struct pdrr_flow *flow)
{
	enum pdrr_drop why = PDRR_DROP_NONE;

	if (!flow->deferred)
		why = pdrr_place_among_newcomers(q, a, flow);
	flow->deferred = flow->in_wait;
	if (!why)
		pdrr_count(q, a->cl, PDRR_COUNT_DEFERRED_PACKETS, 1);
	return why;
}

/* A first packet has a quantum of credit, so in any mode they must not swamp the lanes. */
static enum pdrr_drop serve(struct pdrr_sched *q, const struct pdrr_arrival *a,
			    struct pdrr_flow *flow)
{
	struct pdrr_host *host = flow->host;

	flow->deferred = false;
	if (!flow->review_ns && host && !pdrr_host_may_open(a->cl, host, a->len))
		return pdrr_place_in_wait(q, a, flow, host);
	if (!flow->review_ns && !host && unlikely(pdrr_gate_is_crowded(&a->cl->gate)))
		return pdrr_place_among_newcomers(q, a, flow);
	pdrr_place_at_home(q, flow);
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
		return defer(q, a, flow);
	default:
		return serve(q, a, flow);
	}
}

/* Under flowblind there are no flows to admit.  Otherwise this one has found no
 * room in the table and cannot be protected, so it is a newcomer in every mode.
 */
enum pdrr_drop pdrr_admit_shared(struct pdrr_sched *q, const struct pdrr_arrival *a)
{
	struct pdrr_class *cl = a->cl;

	pdrr_queue_shortfall(&cl->round, &cl->shared, a->len);
	if (cl->flowmode == PDRR_FLOWBLIND)
		return PDRR_DROP_NONE;
	if (ask_first(q, a) & ~PDRR_SHUT_BURST && soften(q, cl, turn_away(NULL, a, true)) == REFUSE)
		return PDRR_DROP_REFUSED;
	if (cl->shared.member.rank.memory >= PDRR_SHARED_MEMORY)
		return PDRR_DROP_OVERLIMIT;
	pdrr_count(q, cl, PDRR_COUNT_DEFERRED_PACKETS, 1);
	return PDRR_DROP_NONE;
}
