// SPDX-License-Identifier: GPL-2.0
/* A class's capacity is what it sent plus what more it could have sent.  Its fair rate
 * is what the round offered to an imaginary backlogged flow, the fictitious flow, plus
 * that unused part.
 */
#include "measure.h"
#include "pool.h"
#include "tune.h"

/* What more the class could have sent: the link's silence or, if it ever ran out
 * of packets, the rest of what the token would have given it.
 */
static u64 unused_by(const struct pdrr_sched *q, const struct pdrr_class *cl)
{
	u64 capacity = q->link.capacity, sent = cl->gauges.sent, due = 0;

	if (!capacity) {
		due = cl->most;
	} else if (cl->drained && q->mq) {
		due = pdrr_pool_due(q, cl);
	} else if (cl->drained) {
		u64 each = min(q->gauges.fictitious, capacity << PDRR_CREDIT_SHIFT);
		int shift = PDRR_CREDIT_SHIFT + PDRR_WEIGHT_SHIFT;

		due = cl->rate;
		/* With time to spare the token runs idle, and its clock means nothing. */
		if (q->gauges.spare < capacity / 16 && cl->sched.tier == PDRR_TIER_WEIGHTED)
			due += pdrr_diluted(mul_u64_u32_shr(each, cl->sched.weight, shift),
					    capacity);
	}
	return max(min(max(due, sent + cl->gauges.spare), cl->most), sent) - sent;
}

/* A class whose capacity has doubled or halved is tuned again, for intervals that fit it. */
static void end_fair_interval(struct pdrr_sched *q, struct pdrr_class *cl, u64 ns, u64 now)
{
	const struct pdrr_gauges *g = &cl->gauges;
	u64 unused = g->spare;

	if (q->classes) {
		unused = unused_by(q, cl);
		cl->capacity = min(g->sent + unused, cl->most);
		cl->drained = !pdrr_round_memory(&cl->round);
	}
	cl->fair_rate = min(g->fictitious + unused, cl->capacity ?: U64_MAX);
	pdrr_gate_fair_tick(&cl->gate, ns, cl->fair_rate,
			    cl->capacity - min(g->priority, cl->capacity), unused);
	if (!q->classes)
		return;
	if (cl->most && (cl->capacity > 2 * cl->scale || (cl->capacity ?: 1) < cl->scale / 2)) {
		cl->scale = cl->capacity ?: 1;
		pdrr_tune(q, cl, now);
	} else {
		pdrr_tune_to_capacity(q, cl);
	}
}

void pdrr_measure(struct pdrr_sched *q, struct pdrr_class *cl, u64 now)
{
	u64 idle_ns = pdrr_round_memory(&cl->round) ? 0 : now - cl->last_ns, ns;
	struct pdrr_gauges *g = &cl->gauges;
	struct pdrr_totals c = {
		.priority = cl->round.counts.priority,
		.fictitious = cl->round.counts.fictitious,
		.sent = cl->round.counts.sent,
		.silence_ns = pdrr_shaper_silence(&q->shaper, now),
	};

	if (q->mq)
		pdrr_pool_totals(q, cl, &c, &idle_ns, now);
	if (!g->fair_start_ns) {
		pdrr_gauges_start(g, &c, now);
		cl->drained = true;
	}
	ns = pdrr_gauges_load(g, &c, idle_ns, now);
	if (ns)
		pdrr_gate_load_tick(&cl->gate, ns, cl->window_ns);
	ns = pdrr_gauges_fair(g, &c, q->link.capacity, idle_ns, now);
	if (!ns)
		return;
	if (q->classes && idle_ns >= g->fair_ns)
		g->spare = q->gauges.spare;
	end_fair_interval(q, cl, ns, now);
}
