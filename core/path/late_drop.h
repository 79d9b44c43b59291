/* SPDX-License-Identifier: GPL-2.0 */
/* The CoDel stage: marks or drops at dequeue by a packet's delay.  Also ce_threshold,
 * l4s and the ACK filter.
 */
#ifndef _PDRR_LATE_DROP_H
#define _PDRR_LATE_DROP_H

#include "qdisc.h"

void pdrr_late_drop(struct pdrr_sched *q, struct pdrr_class *cl, struct pdrr_queue *queue, u64 now);

/* False if pdrr_late_drop() would do nothing.  With the ACK filter on, late_ns is 0. */
static inline bool pdrr_late_drop_is_due(const struct pdrr_class *cl,
					 const struct pdrr_queue *queue, u64 now)
{
	u64 delay_ns = now - pdrr_cb(queue->head)->arrival_ns;

	return !pdrr_codel_at_rest(&queue->codel, &cl->codel, delay_ns) ||
	       delay_ns > cl->late_ns;
}

#endif
