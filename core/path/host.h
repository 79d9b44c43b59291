/* SPDX-License-Identifier: GPL-2.0 */
/* Fairness between hosts, under dual-srchost and dual-dsthost.  A host takes one turn
 * in its class's round and shares it among its flows, so more flows gain it nothing.
 */
#ifndef _PDRR_HOST_H
#define _PDRR_HOST_H

#include "flow.h"

/* The flows of one host form a group, which lasts as long as they do. */
struct pdrr_host {
	struct pdrr_entry entry;
	u32 flows;
	struct pdrr_group group;
};

int pdrr_host_cache_create(void);
void pdrr_host_cache_destroy(void);
struct pdrr_host *pdrr_host_get(struct pdrr_sched *q, const struct pdrr_arrival *a);
void pdrr_host_put(struct pdrr_sched *q, struct pdrr_class *cl, struct pdrr_host *host);
void pdrr_host_review(struct pdrr_sched *q, struct pdrr_flow *flow, const struct pdrr_arrival *a);

static inline bool pdrr_has_hosts(const struct pdrr_class *cl)
{
	return cl->flowmode == PDRR_DUAL_SRCHOST || cl->flowmode == PDRR_DUAL_DSTHOST;
}

/* The group in which a flow waits once it is admitted. */
static inline struct pdrr_group *pdrr_flow_home(const struct pdrr_flow *flow)
{
	return flow->host ? &flow->host->group : &pdrr_flow_class(flow)->round.top;
}

#endif
