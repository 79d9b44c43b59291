/* SPDX-License-Identifier: GPL-2.0 */
/* Figures that are only reported, and cover the last seconds: the delays, and where the
 * bottleneck is.  They must neither flicker nor outlast the traffic.
 */
#ifndef _PDRR_RECENT_H
#define _PDRR_RECENT_H

#include "qdisc.h"

void pdrr_recent_tick(struct pdrr_sched *q, struct pdrr_class *cl, u64 now);
bool pdrr_recent_is_bottleneck(const struct pdrr_recent *r, const struct pdrr_gauges *g,
			       u64 capacity, u64 now);
bool pdrr_recent_is_elsewhere(const struct pdrr_sched *q, u64 now);

static inline u64 pdrr_recent_peak_ns(const struct pdrr_counters *counters)
{
	return max(counters->peak_ns, counters->recent.peak_ns);
}

#endif
