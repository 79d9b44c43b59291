/* SPDX-License-Identifier: GPL-2.0 */
/* triple-isolate: fairness to sources and destinations at once.
 *
 * As in cake, a bulk flow's share is divided by the number of bulk flows at whichever of
 * its two hosts has more.  It waits in the group of that host.  Some of the host's flows
 * may wait at their other ends, so the group gets only the part of a share that is due to
 * those in it.  Sparse flows belong to no host.
 */
#ifndef _PDRR_TRIPLE_H
#define _PDRR_TRIPLE_H

#include "host.h"

int pdrr_triple_cache_create(void);
void pdrr_triple_cache_destroy(void);
struct pdrr_host *pdrr_triple_host_get(struct pdrr_flows *flows, const struct pdrr_arrival *a,
				       const struct pdrr_flow *flow, u64 bulk_ns);
bool pdrr_triple_reap(struct pdrr_flows *flows, u64 now);

#endif
