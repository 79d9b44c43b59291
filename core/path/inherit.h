/* SPDX-License-Identifier: GPL-2.0 */
/* A flow that a command moves to another class takes its protection with it. */
#ifndef _PDRR_INHERIT_H
#define _PDRR_INHERIT_H

#include "flow.h"

void pdrr_inherit_from(struct pdrr_sched *q, const struct pdrr_class *cl);
void __pdrr_inherit(struct pdrr_sched *q, const struct pdrr_arrival *a, struct pdrr_flow *flow);

/* For each flow that is new to its class. */
static inline void pdrr_inherit(struct pdrr_sched *q, const struct pdrr_arrival *a,
				struct pdrr_flow *flow)
{
	if (unlikely(a->now < READ_ONCE(q->former.until_ns)))
		__pdrr_inherit(q, a, flow);
}

#endif
