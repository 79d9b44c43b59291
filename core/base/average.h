/* SPDX-License-Identifier: GPL-2.0 */
/* A rate over about the last @memory_ns.  It fades when it is used, so it needs no timer. */
#ifndef _PDRR_AVERAGE_H
#define _PDRR_AVERAGE_H

#include "base.h"

/* It fades by no smaller part at once, which would be lost in rounding. */
#define PDRR_AVERAGE_STEPS	64

/* Starts zeroed. */
struct pdrr_average {
	u64 rate;	/* a second */
	u64 ns;		/* to which it has faded */
};

/* What is left of @rate after @ns. */
static inline u64 pdrr_faded(u64 rate, u64 ns, u64 memory_ns)
{
	return ns < memory_ns ? pdrr_scale(rate, memory_ns - ns, memory_ns) : 0;
}

static inline u64 pdrr_average_read(struct pdrr_average *avg, u64 memory_ns, u64 now)
{
	u64 ns = now - avg->ns;

	if (ns > memory_ns / PDRR_AVERAGE_STEPS) {
		avg->rate = pdrr_faded(avg->rate, ns, memory_ns);
		avg->ns = now;
	}
	return avg->rate;
}

/* What begins at a known @rate counts at once. */
static inline void pdrr_average_raise(struct pdrr_average *avg, u64 rate, u64 memory_ns, u64 now)
{
	avg->rate = pdrr_average_read(avg, memory_ns, now) + rate;
}

static inline void pdrr_average_add(struct pdrr_average *avg, u64 amount, u64 memory_ns, u64 now)
{
	pdrr_average_raise(avg, pdrr_per_second(amount, memory_ns), memory_ns, now);
}

#endif
