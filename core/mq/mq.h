/* SPDX-License-Identifier: GPL-2.0 */
/* The stage that makes an instance of pdrr_mq one queue of a shared link.  A packet
 * leaves only on a lease from the link, and flows earn credit from the link's round.
 */
#ifndef _PDRR_MQ_H
#define _PDRR_MQ_H

#include "pool.h"

void pdrr_mq_arrive(struct pdrr_sched *q, const struct pdrr_arrival *a);
/* If @cl must wait, it is until the share's wake_ns. */
bool pdrr_mq_holds(struct pdrr_sched *q, struct pdrr_class *cl, u64 now);
void pdrr_mq_sent(struct pdrr_sched *q, struct pdrr_class *cl, const struct pdrr_queue *queue,
		  u32 len, u64 ns, u64 now);
void pdrr_mq_rest(struct pdrr_sched *q, u64 now);

#endif
