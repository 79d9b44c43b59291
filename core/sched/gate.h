/* SPDX-License-Identifier: GPL-2.0 */
/* The test of admission control: is there room for one more flow?
 *
 * The gauges look back at what was sent.  A crowd could come in before they moved, and
 * in an overload they fall, as every flow turns bulk.  So the gate keeps its own account
 * of the load that the admitted flows offer, and of the fair rate, which it lowers for
 * each flow that it lets turn bulk.  Rates are in bytes a second.
 */
#ifndef _PDRR_GATE_H
#define _PDRR_GATE_H

#include "../base/base.h"

/* Why a flow is held back; none if it is not. */
#define PDRR_SHUT_LOAD		BIT(0)
#define PDRR_SHUT_FAIR		BIT(1)
#define PDRR_SHUT_OPENINGS	BIT(2)	/* the load with the first packets of flows */
#define PDRR_SHUT_BURST		BIT(3)	/* the lanes are full for now: defer, never refuse */

/* Each has its own small share of the capacity, for when the gate is shut. */
enum pdrr_exemption { PDRR_EXEMPT_CONTROL, PDRR_EXEMPT_LOOKUP, PDRR_EXEMPTIONS };

struct pdrr_gate {
	/* The owner keeps these: bytes in this load interval, and of elephants in this fair one */
	u64 load_bytes;
	u64 opening_bytes;
	u64 elephant_bytes;
	u32 queued;	/* bytes that wait with priority, other than in bursts */

	u32 most_queued;
	u64 room;	/* the most load that it admits; 0 while the capacity is unknown */
	u64 min_fair;
	u64 elephant;	/* a flow above this rate is load only as PDRR_LOAD_ALL */

	u64 load;
	u64 slow_load;	/* the same over a longer time, so that nobody slips in at a dip */
	u64 openings;	/* of first packets, whether they were let in or not */
	u64 floors;	/* the sum of the floors that are held */
	u32 most_floor;
	u16 reach;	/* while there is too much, flows younger than this give way */
	u8 contested;	/* fair intervals for which a responsive flow counts as waiting */

	u64 fair;
	u64 elastic;	/* what the backlogged flows share */
	u64 unused;

	u64 exempt_ns[PDRR_EXEMPTIONS];	/* the share is spent up to this time */
};

void pdrr_gate_set(struct pdrr_gate *g, u64 capacity, u64 max_load, u64 min_fair, u32 mtu);
void pdrr_gate_load_tick(struct pdrr_gate *g, u64 ns, u64 memory_ns);
void pdrr_gate_fair_tick(struct pdrr_gate *g, u64 ns, u64 fair_rate, u64 elastic, u64 unused);
void pdrr_gate_reserve(struct pdrr_gate *g, u64 rate);
void pdrr_gate_contest(struct pdrr_gate *g);
bool pdrr_gate_revoke(struct pdrr_gate *g, u64 rate, u8 age);
bool pdrr_gate_ask_bulk(struct pdrr_gate *g);
bool pdrr_gate_exempt(struct pdrr_gate *g, enum pdrr_exemption which, u32 len, u64 capacity,
		      u64 now);

/* The load as a new flow finds it: quick to rise, and slow to fall. */
static inline u64 pdrr_gate_load(const struct pdrr_gate *g)
{
	return max(g->load, g->slow_load);
}

/* PDRR_SHUT_* for a flow's @first packet, or a later one.  Its @rate must fit, but
 * while no responsive flow wants the rest, the last to get in may overfill the room a little.
 */
static inline u32 pdrr_gate_ask(const struct pdrr_gate *g, bool first, u64 rate)
{
	u64 load = pdrr_gate_load(g) + rate;
	u32 shut = 0;

	if (!g->room)
		return 0;
	if (!g->contested)
		load -= min(rate, g->elephant);
	if (load > g->room)
		shut |= PDRR_SHUT_LOAD;
	else if (first && load + g->openings > g->room)
		shut |= PDRR_SHUT_OPENINGS;
	if (g->queued > g->most_queued)
		shut |= PDRR_SHUT_BURST;
	if (max(g->fair, g->unused) < g->min_fair)
		shut |= PDRR_SHUT_FAIR;
	return shut;
}

/* Takes over the load of @old, but no more than shuts @g, so that a small class opens soon
 * if the flows do not follow.
 */
static inline void pdrr_gate_take_over(struct pdrr_gate *g, const struct pdrr_gate *old)
{
	u64 most = g->room + 2 * g->elephant;

	g->load = max(g->load, min(old->load, most));
	g->slow_load = max(g->slow_load, min(old->slow_load, most));
}

/* Whether a packet would wait long even in a lane. */
static inline bool pdrr_gate_is_crowded(const struct pdrr_gate *g)
{
	return g->room && g->queued / 4 > g->most_queued;
}

#endif
