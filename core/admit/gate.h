/* SPDX-License-Identifier: GPL-2.0 */
/* Cross-protect's test, after Kortebi, Oueslati and Roberts: is there room for one more flow?
 *
 * The gauges look back at what was sent, and a crowd could come in before they moved.  So
 * the gate counts each flow that it lets in at once, in the priority load and in the fair
 * rate.  Rates are in bytes a second.
 */
#ifndef _PDRR_GATE_H
#define _PDRR_GATE_H

#include "../measure/measure.h"
#include "floor.h"

/* Why a flow is held back; none if it is not. */
#define PDRR_SHUT_LOAD		BIT(0)
#define PDRR_SHUT_FAIR		BIT(1)
#define PDRR_SHUT_NEW_FLOWS	BIT(2)	/* first packets alone exceed max_priority_load */

/* Each has its own small share of the capacity, for when new flows are held back. */
enum pdrr_exemption { PDRR_EXEMPT_CONTROL, PDRR_EXEMPT_LOOKUP, PDRR_EXEMPTIONS };

/* It holds all that the queues of a pdrr_mq must agree on, and so the floors too. */
struct pdrr_gate {
	struct pdrr_floors floors;
	u64 capacity;
	u64 min_fair;
	u64 elephant;	/* a flow above this rate is load only if it has a floor */

	/* Sent with priority: in this load interval, and by elephants in this fair one */
	u64 load_bytes;
	u64 elephant_bytes;
	u64 load;
	u64 slow_load;	/* the same over a longer time, so that nobody slips in at a dip */

	u64 fair;
	u64 elastic;	/* what the backlogged flows share */
	u64 unused;

	u64 exempt_ns[PDRR_EXEMPTIONS];	/* the share is spent up to this time */
};

void pdrr_gate_set(struct pdrr_gate *g, u64 capacity, u64 max_load, u64 min_fair);
void pdrr_gate_load_tick(struct pdrr_gate *g, u64 ns, u64 memory_ns);
void pdrr_gate_fair_tick(struct pdrr_gate *g, u64 ns, const struct pdrr_measure *m);
bool pdrr_gate_ask_bulk(struct pdrr_gate *g);
bool pdrr_gate_exempt(struct pdrr_gate *g, enum pdrr_exemption which, u32 len, u64 now);

static inline u32 pdrr_gate_ask(const struct pdrr_gate *g)
{
	u32 shut = 0;

	if (g->capacity && max(g->load, g->slow_load) > g->floors.room)
		shut |= PDRR_SHUT_LOAD;
	if (max(g->fair, g->unused) < g->min_fair)
		shut |= PDRR_SHUT_FAIR;
	return shut;
}

/* A flow that has waited has a known rate, which counts from the moment it is let in. */
static inline void pdrr_gate_reserve(struct pdrr_gate *g, u64 rate)
{
	g->load += min(rate, g->elephant);
	g->slow_load += min(rate, g->elephant);
}

/* Takes over the load of @old, but no more than shuts @g, so that a small class opens soon
 * if the flows do not follow.
 */
static inline void pdrr_gate_take_over(struct pdrr_gate *g, const struct pdrr_gate *old)
{
	u64 most = g->floors.room + 2 * g->elephant;

	g->load = max(g->load, min(old->load, most));
	g->slow_load = max(g->slow_load, min(old->slow_load, most));
}

#endif
