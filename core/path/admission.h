/* SPDX-License-Identifier: GPL-2.0 */
/* Implicit admission control: what becomes of a packet whose flow is not settled. */
#ifndef _PDRR_ADMISSION_H
#define _PDRR_ADMISSION_H

#include "flow.h"

/* Both put the packet's queue in the group that it is to wait in. */
enum pdrr_drop pdrr_admit(struct pdrr_sched *q, const struct pdrr_arrival *a,
			  struct pdrr_flow *flow);
enum pdrr_drop pdrr_admit_shared(struct pdrr_sched *q, const struct pdrr_arrival *a);

/* For each sparse packet that is queued, unless it is a newcomer's. */
static inline void pdrr_admission_give_priority(const struct pdrr_flow *flow,
						const struct pdrr_arrival *a)
{
	pdrr_cb(a->skb)->priority = true;
	a->cl->gate.queued += a->len;
	if (flow->state != PDRR_WAITING)
		pdrr_gate_count(&a->cl->gate, a->len,
				flow->elephant || flow->bytes > a->cl->elephant_bytes);
}

#endif
