/* SPDX-License-Identifier: GPL-2.0 */
/* Under host fairness, hosts share the gate's room too.  Else one that filled it would make
 * newcomers of every other host's calls.  So the load shuts out no flow whose host stays
 * within an equal part of the room, among the few hosts that have a load.
 */
#ifndef _PDRR_HOST_LOAD_H
#define _PDRR_HOST_LOAD_H

#include "host.h"

bool pdrr_host_has_room(const struct pdrr_sched *q, const struct pdrr_arrival *a,
			const struct pdrr_flow *flow, u64 rate);
void pdrr_host_reserve(const struct pdrr_sched *q, const struct pdrr_arrival *a,
		       const struct pdrr_flow *flow, u64 rate);
bool pdrr_host_review_load(const struct pdrr_sched *q, const struct pdrr_arrival *a,
			   const struct pdrr_flow *flow);

#endif
