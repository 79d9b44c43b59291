// SPDX-License-Identifier: GPL-2.0
/* A change to the qdisc or the link only moves a generation number.  Each class
 * catches up at its next packet or dump, so a change costs the same however many
 * classes there are.
 */
#include <linux/random.h>

#include "class.h"
#include "link.h"

#define SAVINGS_NS	(100 * NSEC_PER_MSEC)
#define SPLIT_NS	(250 * NSEC_PER_USEC)
/* A class that gets little is still measured this often, if the link is. */
#define LONGEST_LOAD_NS	(250 * NSEC_PER_MSEC)

static struct kmem_cache *class_cache __read_mostly;

/* Seventeen to a slab, which keeps a class with its settings under 2 KiB; aligned to
 * cache lines there would be sixteen.  The kernel's own structures are left out, so
 * that their growth breaks no build.
 */
static_assert(sizeof(struct pdrr_class) - sizeof(struct gnet_stats_basic_sync) -
	      sizeof(struct timerqueue_node) <= 1904 - 48);

int pdrr_class_cache_create(void)
{
	class_cache = KMEM_CACHE(pdrr_class, SLAB_ACCOUNT);
	return class_cache ? 0 : -ENOMEM;
}

void pdrr_class_cache_destroy(void)
{
	kmem_cache_destroy(class_cache);
}

/* The class owns @given, unless this fails. */
struct pdrr_class *pdrr_class_create(struct pdrr_sched *q, u16 minor, struct pdrr_given *given)
{
	struct pdrr_class *cl = kmem_cache_zalloc(class_cache, GFP_KERNEL);

	if (!cl)
		return NULL;
	cl->minor = minor;
	cl->given = given;
	cl->refs = 1;
	cl->generation = READ_ONCE(q->generation) - 1;
	cl->salt = get_random_u64();
	cl->round.total = &q->total;
	pdrr_group_init(&cl->round.top, NULL);
	pdrr_group_init(&cl->newcomers, &cl->round.top);
	cl->shared.member.parent = &cl->newcomers;
	gnet_stats_basic_sync_init(&cl->bstats);
	return cl;
}

void pdrr_class_free(struct pdrr_class *cl)
{
	kfree(cl->given);
	kmem_cache_free(class_cache, cl);
}

static u32 weight_of(const struct pdrr_sched *q, const struct pdrr_class *cl, const u64 *set)
{
	u64 capacity = q->link.capacity, rate = pdrr_rate(set[TCA_PDRR_RATE], capacity);
	u64 least = min_not_zero(q->least_rate.fixed, pdrr_part(capacity, q->least_rate.share));

	if (pdrr_given_has(cl->given, TCA_PDRR_WEIGHT) ||
	    set[TCA_PDRR_EXCESS] == PDRR_EXCESS_EQUAL || !least)
		return set[TCA_PDRR_WEIGHT] << PDRR_WEIGHT_SHIFT;
	return clamp_t(u64, div64_u64(rate << PDRR_WEIGHT_SHIFT, least), PDRR_WEIGHT_ONE, U32_MAX);
}

/* A class with a rate may save what it leaves unused, so that TCP can make up for the
 * pause after a loss.  All savings together are worth SAVINGS_NS of the link, and less
 * if little of it is unsold, since they are paid from that.
 */
static u32 savings_of(const struct pdrr_sched *q, const struct pdrr_class *cl, u32 weight)
{
	u64 capacity = q->link.capacity;
	u64 unsold = capacity - min(pdrr_rates_sum(&q->rates, capacity), capacity);
	u64 rate = cl->rate + (weight ? div_u64(unsold, q->classes ?: 1) : 0);

	if (unsold < capacity / 4)
		rate = pdrr_scale(rate, unsold, capacity / 4);
	return min(pdrr_bytes_in(rate, SAVINGS_NS), PDRR_MAX_BYTES);
}

static void tune_contract(struct pdrr_sched *q, struct pdrr_class *cl, const u64 *set, u64 now)
{
	u64 capacity = q->link.capacity, rate = pdrr_rate(set[TCA_PDRR_RATE], capacity);
	u64 whole = max3(capacity, rate, pdrr_rates_sum(&q->rates, capacity));
	struct pdrr_contract c = { .weight = weight_of(q, cl, set), .burst = set[TCA_PDRR_BURST] };

	if (set[TCA_PDRR_CEIL])
		c.ceil = pdrr_rate(set[TCA_PDRR_CEIL], capacity) ?: 1;
	cl->rate = rate ? pdrr_scale(rate, capacity, whole) : 0;
	if (set[TCA_PDRR_PRIORITY]) {
		c.express = cl->rate;
	} else if (rate) {
		c.share = pdrr_scale(rate, PDRR_WHOLE, whole);
		c.savings = savings_of(q, cl, c.weight);
	}
	pdrr_token_contract(&q->token, &cl->station, &c, now);
}

/* Until it is measured again, the class is taken to keep its part of the link. */
static void tune_capacity(const struct pdrr_sched *q, struct pdrr_class *cl)
{
	u64 most = min_not_zero(q->link.capacity, cl->station.ceil.rate);

	if (q->classes && cl->most && most) {
		cl->capacity = min(pdrr_scale(cl->capacity, most, cl->most), most);
		cl->scale = min(pdrr_scale(cl->scale, most, cl->most), most) ?: 1;
	} else {
		cl->capacity = most;
		cl->scale = most;
	}
	cl->fair_rate = cl->most ? min(cl->fair_rate, cl->capacity) : most;
	cl->most = most;
}

static void tune_droppers(struct pdrr_sched *q, struct pdrr_class *cl, const u64 *set, u64 now)
{
	struct pdrr_link own = q->link;

	own.capacity = cl->most;
	pdrr_codel_set(&cl->codel, set, &own);
	pdrr_red_set(&cl->red, set, &own);
	pdrr_link_make_room(q, pdrr_red_room(&cl->red));
	own.capacity = cl->scale;
	pdrr_granularity_set(&cl->granularity, set, &own);
	pdrr_meter_set(&cl->meter, set, &q->link, now);

	cl->ecn = set[TCA_PDRR_ECN];
	cl->ce_threshold_ns = pdrr_ns(set[TCA_PDRR_CE_THRESHOLD]) ?: U64_MAX;
	cl->remark = set[TCA_PDRR_REMARK];
	cl->early = set[TCA_PDRR_AQM] != PDRR_AQM_NONE && set[TCA_PDRR_AQM] != PDRR_AQM_CODEL;
	cl->marking = cl->early || cl->meter.kind || cl->remark || set[TCA_PDRR_WASH];
}

/* A meter must colour the segments one by one, whatever the setting. */
static u32 split_len_of(const struct pdrr_class *cl, u64 split)
{
	if (split == PDRR_SPLIT_ALWAYS || cl->meter.kind || (split == PDRR_SPLIT_AUTO && cl->early))
		return 0;
	return split == PDRR_SPLIT_AUTO && cl->most ? pdrr_bytes_in(cl->most, SPLIT_NS) : U32_MAX;
}

static u64 policy_of(const struct pdrr_sched *q, const struct pdrr_class *cl, int attr)
{
	return pdrr_given_has(cl->given, attr) ? pdrr_given_get(cl->given, attr) : q->set[attr];
}

static void tune_gate(const struct pdrr_sched *q, struct pdrr_class *cl)
{
	pdrr_gate_set(&cl->gate, cl->capacity, policy_of(q, cl, TCA_PDRR_MAX_PRIORITY_LOAD),
		      policy_of(q, cl, TCA_PDRR_MIN_FAIR_RATE), q->link.mtu);
	cl->elephant_bytes = clamp_t(u64, pdrr_bytes_in(cl->gate.elephant, cl->window_ns),
				     2 * q->link.mtu, U32_MAX);
}

static void tune(struct pdrr_sched *q, struct pdrr_class *cl, u64 now)
{
	u64 *set = q->scratch;

	pdrr_settings_resolve(set, q->set, cl->given);
	cl->generation = q->generation;
	cl->limit = set[TCA_PDRR_LIMIT] ?: U32_MAX;
	cl->flowmode = set[TCA_PDRR_FLOWMODE];
	cl->admission = set[TCA_PDRR_ADMISSION];
	cl->round.quantum = set[TCA_PDRR_QUANTUM] ?:
			    clamp_t(u32, q->link.mtu, PDRR_MIN_QUANTUM, PDRR_MAX_QUANTUM);

	tune_contract(q, cl, set, now);
	tune_capacity(q, cl);
	tune_droppers(q, cl, set, now);
	cl->split_len = split_len_of(cl, set[TCA_PDRR_SPLIT_GSO]);
	pdrr_gauges_set(&cl->gauges, set, pdrr_ns_for(q->link.mtu, cl->scale),
			max_t(u64, q->gauges.load_ns, LONGEST_LOAD_NS));
	cl->window_ns = min3(cl->gauges.fair_ns, (u64)NSEC_PER_SEC,
			     pdrr_ns(set[TCA_PDRR_FLOW_TIMEOUT]));
	tune_gate(q, cl);
}

/* What more the class could have sent: the link's silence or, if it ever ran out
 * of packets, the rest of what the token would have given it.
 */
static u64 unused_by(const struct pdrr_sched *q, const struct pdrr_class *cl)
{
	u64 capacity = q->link.capacity, sent = cl->gauges.sent, due = 0;

	if (!capacity) {
		due = cl->most;
	} else if (cl->drained) {
		u64 each = min(q->gauges.fictitious, capacity << PDRR_CREDIT_SHIFT);
		int shift = PDRR_CREDIT_SHIFT + PDRR_WEIGHT_SHIFT;

		due = cl->rate;
		/* With time to spare the token runs idle, and its clock means nothing. */
		if (q->gauges.spare < capacity / 16 && cl->station.tier == PDRR_TIER_WEIGHTED)
			due += pdrr_diluted(mul_u64_u32_shr(each, cl->station.weight, shift),
					    capacity);
	}
	return max(min(max(due, sent + cl->gauges.spare), cl->most), sent) - sent;
}

static void measure(struct pdrr_sched *q, struct pdrr_class *cl, u64 ns, u64 now)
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
		tune(q, cl, now);
	} else {
		tune_gate(q, cl);
	}
}

static void tick_gauges(struct pdrr_sched *q, struct pdrr_class *cl, u64 now)
{
	u64 idle_ns = pdrr_round_memory(&cl->round) ? 0 : now - cl->last_ns, ns;
	struct pdrr_gauges *g = &cl->gauges;
	struct pdrr_counters c = {
		.priority = cl->round.counts.priority,
		.fictitious = cl->round.counts.fictitious,
		.sent = cl->round.counts.sent,
		.silence_ns = pdrr_shaper_silence(&q->shaper, now),
	};

	if (!g->fair_start_ns) {
		pdrr_gauges_start(g, &c, now);
		cl->drained = true;
	}
	ns = pdrr_gauges_load(g, &c, idle_ns, now);
	if (ns)
		pdrr_gate_load_tick(&cl->gate, ns, cl->window_ns, now);
	ns = pdrr_gauges_fair(g, &c, q->link.capacity, idle_ns, now);
	if (!ns)
		return;
	if (q->classes && idle_ns >= g->fair_ns)
		g->spare = q->gauges.spare;
	measure(q, cl, ns, now);
}

void pdrr_class_tick(struct pdrr_sched *q, struct pdrr_class *cl, u64 now)
{
	pdrr_link_tick(q, now);
	if (cl->generation != q->generation)
		tune(q, cl, now);
	if (now >= cl->granularity.next_ns)
		pdrr_granularity_tick(&cl->granularity, now, cl->offered, cl->capacity);
	if (now >= pdrr_gauges_due(&cl->gauges) || !cl->gauges.fair_start_ns)
		tick_gauges(q, cl, now);
	cl->due_ns = min(pdrr_gauges_due(&cl->gauges), cl->granularity.next_ns);
}

/* Adds to @in_force what the class has derived. */
void pdrr_class_report(const struct pdrr_sched *q, const struct pdrr_class *cl, u64 *in_force)
{
	const struct pdrr_station *s = &cl->station;

	in_force[TCA_PDRR_QUANTUM] = cl->round.quantum;
	in_force[TCA_PDRR_MIN_FAIR_RATE] = cl->gate.min_fair;
	in_force[TCA_PDRR_FAIR_INTERVAL] = div_u64(cl->gauges.fair_ns, NSEC_PER_USEC);
	in_force[TCA_PDRR_LOAD_INTERVAL] = div_u64(cl->gauges.load_ns, NSEC_PER_USEC);
	if (cl->codel.target_ns != U64_MAX)
		in_force[TCA_PDRR_TARGET] = div_u64(cl->codel.target_ns, NSEC_PER_USEC);
	if (cl->granularity.dropping)
		pdrr_granularity_report(&cl->granularity, in_force);
	if (cl->meter.kind)
		pdrr_meter_report(&cl->meter, in_force);
	pdrr_red_report(&cl->red, in_force);
	if (!cl->given)
		return;

	in_force[TCA_PDRR_RATE] = cl->rate;
	in_force[TCA_PDRR_CEIL] = s->ceil.rate;
	in_force[TCA_PDRR_BURST] = pdrr_token_burst(&q->token, s);
	if (s->tier == PDRR_TIER_WEIGHTED)
		in_force[TCA_PDRR_WEIGHT] = s->weight * PDRR_ONE >> PDRR_WEIGHT_SHIFT;
}
