// SPDX-License-Identifier: GPL-2.0
/* A flow's first packet is also judged by the crowd of first packets that were
 * turned away.  So a flood of them is kept out altogether, instead of filling the
 * room, while a real flow gets in with its second packet.
 */
#include "gate.h"
#include "gauges.h"

#define ELEPHANTS	10
/* New flows wait while this much is queued with priority, before any average moves. */
#define BURST_NS	(2500 * NSEC_PER_USEC)
#define BURST_PACKETS	2
#define EXEMPT_BURST_NS	(250 * NSEC_PER_MSEC)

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
	g->room = pdrr_part(capacity, max_load);
	g->min_fair = min(pdrr_rate(min_fair, capacity), capacity);
	g->elephant = max(div_u64(capacity, ELEPHANTS), 2 * g->min_fair);
	g->most_queued = max_t(u32, pdrr_bytes_in(capacity, BURST_NS), BURST_PACKETS * mtu);
}

static u64 average(u64 old, u64 bytes, u64 ns, u64 memory_ns)
{
	if (ns >= memory_ns)
		return pdrr_per_second(bytes, ns);
	return pdrr_scale(old, memory_ns - ns, memory_ns) + pdrr_per_second(bytes, memory_ns);
}

/* Ends a load interval of @ns.  The averages look back about @memory_ns. */
void pdrr_gate_load_tick(struct pdrr_gate *g, u64 ns, u64 memory_ns, u64 now)
{
	u64 age = now - g->peak_start_ns;

	g->load = average(g->load, g->sparse_bytes, ns, memory_ns);
	g->crowd = average(g->crowd, g->crowd_bytes, ns, memory_ns);
	g->sparse_bytes = 0;
	g->crowd_bytes = 0;
	if (age >= PDRR_GATE_PEAK_NS) {
		g->peak[1] = age < 2 * PDRR_GATE_PEAK_NS ? g->peak[0] : 0;
		g->peak[0] = 0;
		g->peak_start_ns = now;
	}
	g->peak[0] = max(g->peak[0], g->load);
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
}

/* A flow that has waited has a known rate, which counts from the moment it is let in. */
void pdrr_gate_reserve(struct pdrr_gate *g, u64 rate)
{
	g->load += min(rate, g->elephant);
	g->peak[0] = max(g->peak[0], g->load);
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
	u64 *spent_ns = &g->exempt_ns[which], rate = pdrr_part(capacity, exempt_share[which]);

	if (*spent_ns > now + EXEMPT_BURST_NS)
		return false;
	*spent_ns = max(*spent_ns, now) + pdrr_ns_for(len, rate);
	return true;
}
