/* SPDX-License-Identifier: GPL-2.0 */
/* Finds what a flow was in another class, so that one which a command moves keeps its standing. */
#ifndef _PDRR_INHERIT_H
#define _PDRR_INHERIT_H

#include "flow.h"

void pdrr_inherit_from(struct pdrr_flows *flows, const struct pdrr_round *r);
struct pdrr_flow *__pdrr_former_flow(const struct pdrr_flows *flows, const struct pdrr_flow *flow,
				     u64 now);

/* For each flow that is new to its class.  NULL if it has not moved there. */
static inline struct pdrr_flow *pdrr_former_flow(const struct pdrr_flows *flows,
						 const struct pdrr_flow *flow, u64 now)
{
	if (likely(now >= READ_ONCE(flows->former.until_ns)))
		return NULL;
	return __pdrr_former_flow(flows, flow, now);
}

#endif
