/* SPDX-License-Identifier: GPL-2.0 */
/* Implicit admission control: what becomes of a packet whose flow is not settled. */
#ifndef _PDRR_ADMISSION_H
#define _PDRR_ADMISSION_H

#include "flow.h"

/* Both put the packet's queue in the group that it is to wait in.  They return 0,
 * or the statistic under which the packet is to be dropped.
 */
int pdrr_admit(struct pdrr_sched *q, struct pdrr_flow *flow, const struct pdrr_arrival *a);
int pdrr_admit_shared(struct pdrr_sched *q, const struct pdrr_arrival *a);

/* For each packet that is queued with priority. */
static inline void pdrr_admission_count(const struct pdrr_flow *flow, const struct pdrr_arrival *a)
{
	if (flow->standing != PDRR_WAITING)
		pdrr_gate_count(&a->cl->gate, a->len,
				flow->elephant || flow->bytes > a->cl->elephant_bytes);
}

#endif
