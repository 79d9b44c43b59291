// SPDX-License-Identifier: GPL-2.0
/* An interval that ends long after its traffic stopped would report stale rates, so it
 * reports an idle link instead.
 */
#include "gauges.h"

#define LOAD_NS		(10 * NSEC_PER_MSEC)
#define LOAD_PACKETS	16
#define FAIR_NS		(100 * NSEC_PER_MSEC)
#define LOADS_PER_FAIR	4
/* A call's packets may be this many load intervals apart. */
#define IDLE_LOADS	4

/* Too few packets lengthen a default interval, the load's up to @longest_ns. */
void pdrr_gauges_set(struct pdrr_gauges *g, const struct pdrr_settings *set, u64 packet_ns,
		     u64 longest_ns)
{
	u64 load_ns = max_t(u64, min(LOAD_PACKETS * packet_ns, longest_ns), LOAD_NS);

	g->load_ns = pdrr_ns(set->load_interval) ?: load_ns;
	g->fair_ns = pdrr_ns(set->fair_interval) ?:
		     max_t(u64, LOADS_PER_FAIR * load_ns, FAIR_NS);
}

void pdrr_gauges_start(struct pdrr_gauges *g, const struct pdrr_totals *c, u64 now)
{
	g->start = *c;
	g->load_start_ns = now;
	g->fair_start_ns = now;
}

u64 pdrr_gauges_load(struct pdrr_gauges *g, const struct pdrr_totals *c, u64 idle_ns, u64 now)
{
	u64 ns = now - g->load_start_ns;

	if (ns < g->load_ns)
		return 0;
	g->priority = 0;
	if (idle_ns < IDLE_LOADS * g->load_ns)
		g->priority = pdrr_per_second(c->priority - g->start.priority, ns);
	g->start.priority = c->priority;
	g->load_start_ns = now;
	return ns;
}

u64 pdrr_gauges_fair(struct pdrr_gauges *g, const struct pdrr_totals *c, u64 capacity, u64 idle_ns,
		     u64 now)
{
	u64 ns = now - g->fair_start_ns;

	if (ns < g->fair_ns)
		return 0;
	if (idle_ns < g->fair_ns) {
		g->fictitious = pdrr_per_second(c->fictitious - g->start.fictitious, ns);
		g->sent = pdrr_per_second(c->sent - g->start.sent, ns);
		g->spare = pdrr_scale(min(c->silence_ns - g->start.silence_ns, ns), capacity, ns);
	} else {
		g->fictitious = 0;
		g->sent = 0;
		g->spare = capacity;
	}
	g->start.fictitious = c->fictitious;
	g->start.sent = c->sent;
	g->start.silence_ns = c->silence_ns;
	g->fair_start_ns = now;
	return ns;
}
