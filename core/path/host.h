/* SPDX-License-Identifier: GPL-2.0 */
/* Fairness between hosts, under dual-srchost and dual-dsthost.  A host takes one turn
 * in its class's round and shares it among its flows, so more flows gain it nothing.
 */
#ifndef _PDRR_HOST_H
#define _PDRR_HOST_H

#include "flow.h"

/* A group of flows that is found by a key, and lasts as long as they do.  A class's
 * newcomers and their waits are such groups too.
 */
struct pdrr_host {
	struct pdrr_entry entry;
	u32 refs;	/* of flows, and of groups within it */
	/* Side accounts, for pdrr_group_afford() */
	u32 openings;
	u32 floors;
	struct pdrr_group group;
	struct pdrr_average load;	/* what it is judged by for its part of the room */
	u64 loaded_ns;	/* when a flow last added to that */
};

int pdrr_host_cache_create(void);
void pdrr_host_cache_destroy(void);
struct pdrr_host *pdrr_host_find(const struct pdrr_sched *q, const struct pdrr_class *cl,
				 const struct pdrr_key *key);
struct pdrr_host *__pdrr_host_get(struct pdrr_sched *q, struct pdrr_class *cl,
				  struct pdrr_host *outer, const struct pdrr_key *key);
struct pdrr_host *pdrr_host_get(struct pdrr_sched *q, const struct pdrr_arrival *a);
void pdrr_host_put(struct pdrr_sched *q, struct pdrr_host *host);
bool pdrr_host_may_open(struct pdrr_class *cl, struct pdrr_host *host, u32 len);
void pdrr_host_pass_floor(struct pdrr_class *cl, struct pdrr_host *host, u32 len);

static inline bool pdrr_has_hosts(const struct pdrr_class *cl)
{
	return cl->flowmode == PDRR_DUAL_SRCHOST || cl->flowmode == PDRR_DUAL_DSTHOST;
}

#endif
