/* SPDX-License-Identifier: GPL-2.0 */
/* The periodic work: tuning, measuring, and freeing flows that have timed out.
 * There is no timer.  The first packet or dump that finds it due does it.
 */
#ifndef _PDRR_TICK_H
#define _PDRR_TICK_H

#include "../path/qdisc.h"

void pdrr_class_tick(struct pdrr_sched *q, struct pdrr_class *cl, u64 now);

static inline void pdrr_class_update(struct pdrr_sched *q, struct pdrr_class *cl, u64 now)
{
	if (unlikely(now >= cl->due_ns))
		pdrr_class_tick(q, cl, now);
}

/* For a class that is sending its backlog, and may see no arrival after a change. */
static inline void pdrr_class_catch_up(struct pdrr_sched *q, struct pdrr_class *cl, u64 now)
{
	if (unlikely(cl->generation != q->generation))
		pdrr_class_tick(q, cl, now);
}

#endif
