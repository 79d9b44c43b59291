/* SPDX-License-Identifier: GPL-2.0 */
/* Puts the meters and the droppers to work on a packet. */
#ifndef _PDRR_POLICE_H
#define _PDRR_POLICE_H

#include "qdisc.h"

/* Both return 0, or the statistic under which the packet is to be dropped. */
int pdrr_police_meter(struct pdrr_sched *q);
int pdrr_police_early(struct pdrr_sched *q);

void pdrr_police_idle(struct pdrr_class *cl, u64 now);
void pdrr_police_late(struct pdrr_sched *q, struct pdrr_class *cl, struct pdrr_queue *queue,
		      u64 now);

/* False if pdrr_police_late() would do nothing. */
static inline bool pdrr_police_is_due(const struct pdrr_class *cl, const struct pdrr_queue *queue,
				      u64 now)
{
	u64 delay_ns = now - pdrr_cb(queue->head)->arrival_ns;

	return !pdrr_codel_at_rest(&queue->codel, &cl->codel, delay_ns) ||
	       delay_ns > cl->ce_threshold_ns;
}

#endif
