/* SPDX-License-Identifier: GPL-2.0 */
/* Implicit admission control: what becomes of a packet whose flow is not settled. */
#ifndef _PDRR_ADMISSION_H
#define _PDRR_ADMISSION_H

#include "flow.h"

/* Both put the packet's queue in the group that it is to wait in. */
enum pdrr_drop pdrr_admit(struct pdrr_sched *q, const struct pdrr_arrival *a,
			  struct pdrr_flow *flow);
enum pdrr_drop pdrr_admit_shared(struct pdrr_sched *q, const struct pdrr_arrival *a);

u32 pdrr_admission_ask(const struct pdrr_sched *q, const struct pdrr_class *cl, bool first,
		       u64 rate, u64 now);

/* For each packet of a flow that is about to be queued. */
static __always_inline void pdrr_admission_count(const struct pdrr_flow *flow,
						 const struct pdrr_arrival *a)
{
	struct pdrr_cb *cb = pdrr_cb(a->skb);
	struct pdrr_gate *gate = &a->cl->gate;

	if (cb->lane && !flow->in_wait) {
		cb->sparse = true;
		if (cb->lane != PDRR_LANE_BURST)
			gate->queued += a->len;
	}
	if (!flow->load)
		return;
	if (flow->load != PDRR_LOAD_ALL && (flow->elephant || flow->bytes > a->cl->elephant_bytes))
		gate->elephant_bytes += cb->lane ? a->len : 0;
	else if (cb->lane || flow->load != PDRR_LOAD_SPARSE)
		gate->load_bytes += a->len;
}

#endif
