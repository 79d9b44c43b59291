// SPDX-License-Identifier: GPL-2.0
/* A flow's first packet is also judged by all other first packets.  So a flood of them
 * is kept out altogether, instead of filling the room, while a real flow gets in with
 * its second packet.
 *
 * A flow is admitted before its rate is known, so a crowd can overfill the room.  If a
 * responsive flow then goes short, admissions are taken back, the youngest first.
 */
#include "../base/average.h"
#include "gate.h"
#include "gauges.h"

#define ELEPHANTS	10
/* New flows wait while this much is queued with priority, before any average moves. */
#define BURST_NS	(2500 * NSEC_PER_USEC)
#define BURST_PACKETS	2
#define EXEMPT_BURST_NS	(250 * NSEC_PER_MSEC)
#define SLOW_LOAD_NS	(400 * NSEC_PER_MSEC)
/* TCP that is crowded out is silent between its timeouts. */
#define CONTEST_TICKS	30

static const u32 exempt_share[PDRR_EXEMPTIONS] = {
	[PDRR_EXEMPT_CONTROL] = PDRR_ONE / 50,
	[PDRR_EXEMPT_LOOKUP] = PDRR_ONE / 20,
};

/* @max_load is a share and @min_fair a "rate or share". */
void pdrr_gate_set(struct pdrr_gate *g, u64 capacity, u64 max_load, u64 min_fair, u32 mtu)
{
	if (!g->room) {
		g->fair = capacity;
		g->elastic = capacity;
	}
	g->room = pdrr_portion(capacity, max_load);
	g->min_fair = min(pdrr_rate(min_fair, capacity), capacity);
	g->elephant = max(div_u64(capacity, ELEPHANTS), 2 * g->min_fair);
	g->most_floor = min_t(u64, capacity / 2, U32_MAX - 1);
	g->most_queued = max_t(u32, pdrr_bytes_in(capacity, BURST_NS), BURST_PACKETS * mtu);
}

static u64 average(u64 old, u64 bytes, u64 ns, u64 memory_ns)
{
	return pdrr_faded(old, ns, memory_ns) + pdrr_per_second(bytes, max(ns, memory_ns));
}

/* Ends a load interval of @ns.  The averages look back about @memory_ns. */
void pdrr_gate_load_tick(struct pdrr_gate *g, u64 ns, u64 memory_ns)
{
	g->load = average(g->load, g->load_bytes, ns, memory_ns);
	g->slow_load = average(g->slow_load, g->load_bytes, ns,
			       max_t(u64, memory_ns, SLOW_LOAD_NS));
	g->openings = average(g->openings, g->opening_bytes, ns, memory_ns);
	g->load_bytes = 0;
	g->opening_bytes = 0;
}

static bool is_overfull(const struct pdrr_gate *g)
{
	return g->contested && min(g->load, g->slow_load) > g->room;
}

/* A new flow would not only get the fair rate: it would push back an elephant
 * that runs above it.  The estimate rises slowly, because the flows that were
 * let in last may not be up to speed.
 */
void pdrr_gate_fair_tick(struct pdrr_gate *g, u64 ns, u64 fair_rate, u64 elastic, u64 unused)
{
	u64 elephants = pdrr_per_second(g->elephant_bytes, ns);
	u64 fair = max(fair_rate, (fair_rate + elephants) / 2);

	g->elephant_bytes = 0;
	g->unused = unused;
	g->elastic = max(elastic + elephants, fair);
	g->fair = fair > g->fair && fair < elastic ? (g->fair + fair + 1) / 2 : fair;

	if (is_overfull(g) || g->floors > g->room)
		g->reach = min(2 * g->reach + 1, U8_MAX + 1);
	else
		g->reach /= 2;
	if (g->contested)
		g->contested--;
}

/* A flow that has waited has a known rate, which counts from the moment it is let in. */
void pdrr_gate_reserve(struct pdrr_gate *g, u64 rate)
{
	g->load += rate;
	g->slow_load += rate;
}

/* A responsive flow wants more than it gets. */
void pdrr_gate_contest(struct pdrr_gate *g)
{
	g->contested = CONTEST_TICKS;
}

/* Whether a flow that counts for @rate must wait again.  If so, it counts no longer. */
bool pdrr_gate_revoke(struct pdrr_gate *g, u64 rate, u8 age)
{
	if (age >= g->reach || !is_overfull(g))
		return false;
	g->load -= min(rate, g->load);
	g->slow_load -= min(rate, g->slow_load);
	return true;
}

bool pdrr_gate_ask_bulk(struct pdrr_gate *g)
{
	if (g->fair < g->min_fair)
		return false;
	g->fair = pdrr_diluted(g->fair, g->elastic);
	return true;
}

bool pdrr_gate_exempt(struct pdrr_gate *g, enum pdrr_exemption which, u32 len, u64 capacity,
		      u64 now)
{
	u64 *spent_ns = &g->exempt_ns[which], rate = pdrr_portion(capacity, exempt_share[which]);

	if (*spent_ns > now + EXEMPT_BURST_NS)
		return false;
	*spent_ns = max(*spent_ns, now) + pdrr_ns_for(len, rate);
	return true;
}
