/* SPDX-License-Identifier: GPL-2.0 */
/* The test of admission control: is there room for one more flow?
 *
 * The gauges look back, and a crowd could come in before they moved.  So the
 * gate keeps its own account of the load, at arrival, and of the fair rate, which
 * it lowers for each flow that it lets turn bulk.  Rates are in bytes a second.
 */
#ifndef _PDRR_GATE_H
#define _PDRR_GATE_H

#include "../base/base.h"

/* While flows wait, the load is the highest of the last one or two of these. */
#define PDRR_GATE_PEAK_NS	(250 * NSEC_PER_MSEC)

enum pdrr_gate_answer {
	PDRR_GATE_OPEN,
	PDRR_GATE_BUSY,	/* a burst is passing: wait, but there is no overload */
	PDRR_GATE_SHUT,
};

/* Each has its own small share of the capacity, for when the gate is shut. */
enum pdrr_exemption { PDRR_EXEMPT_CONTROL, PDRR_EXEMPT_LOOKUP, PDRR_EXEMPTIONS };

struct pdrr_gate {
	/* Bytes in this load interval; those of elephants, in this fair interval */
	u64 sparse_bytes;
	u64 crowd_bytes;
	u64 elephant_bytes;

	u32 queued;	/* bytes that wait with priority; the owner keeps it */
	u32 most_queued;

	u64 room;	/* 0 while the capacity is unknown */
	u64 min_fair;
	u64 elephant;	/* a sparse flow above this rate does not count as load */

	u64 load;	/* with the rates of flows that have just stopped waiting */
	u64 crowd;	/* of first packets that were not let in */
	u64 peak[2];	/* of the load, in this part of the hold and the last */
	u64 peak_start_ns;
	u64 holding_ns;	/* until then, flows count as waiting */

	u64 fair;
	u64 elastic;	/* what the backlogged flows share */
	u64 unused;

	u64 exempt_ns[PDRR_EXEMPTIONS];	/* the share is spent up to this time */
};

void pdrr_gate_set(struct pdrr_gate *g, u64 capacity, u64 max_load, u64 min_fair, u32 mtu);
void pdrr_gate_load_tick(struct pdrr_gate *g, u64 ns, u64 memory_ns, u64 now);
void pdrr_gate_fair_tick(struct pdrr_gate *g, u64 ns, u64 fair_rate, u64 elastic, u64 unused);
void pdrr_gate_reserve(struct pdrr_gate *g, u64 rate);
bool pdrr_gate_ask_bulk(struct pdrr_gate *g);
bool pdrr_gate_exempt(struct pdrr_gate *g, enum pdrr_exemption which, u32 len, u64 capacity,
		      u64 now);

static inline bool pdrr_gate_has_room(const struct pdrr_gate *g, bool first, u64 now)
{
	u64 load = g->load + (first ? g->crowd : 0);

	if (!g->room)
		return true;
	if (load > g->room || (now < g->holding_ns && max(g->peak[0], g->peak[1]) > g->room))
		return false;
	return max(g->fair, g->unused) >= g->min_fair;
}

static inline enum pdrr_gate_answer pdrr_gate_ask(struct pdrr_gate *g, bool first, u32 len, u64 now)
{
	enum pdrr_gate_answer answer = PDRR_GATE_BUSY;

	if (!pdrr_gate_has_room(g, first, now)) {
		g->holding_ns = now + 2 * PDRR_GATE_PEAK_NS;
		answer = PDRR_GATE_SHUT;
	} else if (!g->room || g->queued <= g->most_queued) {
		return PDRR_GATE_OPEN;
	}
	if (first)
		g->crowd_bytes += len;
	return answer;
}

/* For each sparse packet of an admitted flow. */
static inline void pdrr_gate_count(struct pdrr_gate *g, u32 len, bool elephant)
{
	if (elephant)
		g->elephant_bytes += len;
	else
		g->sparse_bytes += len;
}

#endif
