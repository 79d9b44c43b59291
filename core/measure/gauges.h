/* SPDX-License-Identifier: GPL-2.0 */
/* The gauges turn running totals into rates, for the link and for each class.
 *
 * The priority load, the rate of the sparse flows, is measured over a short interval.
 * The fair rate, which one more bulk flow would get, is measured over a longer one.
 * There is no timer.  An interval ends at the first packet or dump after its
 * time is up, and is measured at the length that it really had.
 */
#ifndef _PDRR_GAUGES_H
#define _PDRR_GAUGES_H

#include "../base/base.h"

struct pdrr_totals {
	u64 priority;	/* bytes */
	u64 fictitious;	/* bytes */
	u64 sent;	/* bytes */
	u64 silence_ns;	/* of the link */
};

struct pdrr_gauges {
	u64 load_ns;	/* the lengths of the two intervals */
	u64 fair_ns;
	u64 load_start_ns;
	u64 fair_start_ns;
	struct pdrr_totals start;

	/* Bytes a second, in the latest interval */
	u64 priority;
	u64 fictitious;
	u64 sent;
	u64 spare;	/* the link's silence, times its capacity */
};

void pdrr_gauges_set(struct pdrr_gauges *g, const struct pdrr_settings *set, u64 packet_ns,
		     u64 longest_ns);
void pdrr_gauges_start(struct pdrr_gauges *g, const struct pdrr_totals *c, u64 now);

/* Each ends its interval if that is due, and returns its length; else 0.
 * Nothing has been sent or queued for the last @idle_ns.
 */
u64 pdrr_gauges_load(struct pdrr_gauges *g, const struct pdrr_totals *c, u64 idle_ns, u64 now);
u64 pdrr_gauges_fair(struct pdrr_gauges *g, const struct pdrr_totals *c, u64 capacity, u64 idle_ns,
		     u64 now);

static inline u64 pdrr_gauges_due(const struct pdrr_gauges *g)
{
	return min(g->load_start_ns + g->load_ns, g->fair_start_ns + g->fair_ns);
}

/* @part of @whole in billionths, at most all of it. */
static inline u64 pdrr_share_of(u64 part, u64 whole)
{
	return whole ? pdrr_scale(min(part, whole), PDRR_ONE, whole) : 0;
}

/* What each gets once one more has joined those who get @each out of @all. */
static inline u64 pdrr_diluted(u64 each, u64 all)
{
	return each ? pdrr_scale(each, all, each + all) : 0;
}

#endif
