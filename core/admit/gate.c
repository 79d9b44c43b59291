// SPDX-License-Identifier: GPL-2.0
/* One paced flow can be all of the priority load, and yet a new flow would only push it back
 * to its share.  Such a flow is an elephant, and counts towards the fair rate instead.
 */
#include "gate.h"

#define ELEPHANT_PART	10
#define EXEMPT_BURST_NS	(250 * NSEC_PER_MSEC)
#define SLOW_LOAD_NS	(400 * NSEC_PER_MSEC)

static const u32 exempt_share[PDRR_EXEMPTIONS] = {
	[PDRR_EXEMPT_CONTROL] = PDRR_ONE / 50,
	[PDRR_EXEMPT_LOOKUP] = PDRR_ONE / 20,
};

/* @max_load is a share and @min_fair a "rate or share". */
void pdrr_gate_set(struct pdrr_gate *g, u64 capacity, u64 max_load, u64 min_fair)
{
	if (!g->capacity) {
		g->fair = capacity;
		g->elastic = capacity;
	}
	g->capacity = capacity;
	g->min_fair = min(pdrr_rate(min_fair, capacity), capacity);
	g->elephant = max(div_u64(capacity, ELEPHANT_PART), 2 * g->min_fair);
	pdrr_floors_set(&g->floors, capacity, max_load);
}

static u64 average(u64 old, u64 bytes, u64 ns, u64 memory_ns)
{
	if (ns >= memory_ns)
		return pdrr_per_second(bytes, ns);
	return pdrr_scale(old, memory_ns - ns, memory_ns) + pdrr_per_second(bytes, memory_ns);
}

/* Ends a load interval of @ns.  The load looks back about @memory_ns. */
void pdrr_gate_load_tick(struct pdrr_gate *g, u64 ns, u64 memory_ns)
{
	g->load = average(g->load, g->load_bytes, ns, memory_ns);
	g->slow_load = average(g->slow_load, g->load_bytes, ns,
			       max_t(u64, memory_ns, SLOW_LOAD_NS));
	g->load_bytes = 0;
}

/* The estimate rises slowly, because the flows that were let in last may not be up to speed. */
void pdrr_gate_fair_tick(struct pdrr_gate *g, u64 ns, const struct pdrr_measure *m)
{
	u64 elephants = pdrr_per_second(g->elephant_bytes, ns), elastic = pdrr_measure_elastic(m);
	u64 fair = max(m->fair_rate, (m->fair_rate + elephants) / 2);

	g->elephant_bytes = 0;
	g->unused = m->unused;
	g->elastic = max(elastic + elephants, fair);
	g->fair = fair > g->fair && fair < elastic ? (g->fair + fair + 1) / 2 : fair;
	g->floors.share = 2 * m->unused < m->fair_rate ? min_t(u64, m->fair_rate, U32_MAX) : 0;
	pdrr_floors_tick(&g->floors);
}

bool pdrr_gate_ask_bulk(struct pdrr_gate *g)
{
	if (g->fair < g->min_fair)
		return false;
	g->fair = pdrr_diluted(g->fair, g->elastic);
	return true;
}

bool pdrr_gate_exempt(struct pdrr_gate *g, enum pdrr_exemption which, u32 len, u64 now)
{
	u64 *spent_ns = &g->exempt_ns[which], rate = pdrr_portion(g->capacity, exempt_share[which]);

	if (*spent_ns > now + EXEMPT_BURST_NS)
		return false;
	*spent_ns = max(*spent_ns, now) + pdrr_ns_for(len, rate);
	return true;
}
