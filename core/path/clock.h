/* SPDX-License-Identifier: GPL-2.0 */
/* The time of a packet.  A reading of the clock costs as much as a quarter of the rest, so
 * a dequeue that directly follows an enqueue uses that one's.
 */
#ifndef _PDRR_CLOCK_H
#define _PDRR_CLOCK_H

#include "qdisc.h"

/* Whether the kernel will dequeue before it lets go of the lock.  A parent might not, and
 * the kernel does not while another CPU is sending or the driver is full.
 */
static inline bool pdrr_dequeue_follows(struct Qdisc *sch)
{
	const struct netdev_queue *txq = sch->dev_queue;

	return rcu_access_pointer(txq->qdisc) == sch && !qdisc_is_running(sch) &&
	       !sch->gso_skb.qlen && !sch->skb_bad_txq.qlen && !netif_xmit_frozen_or_stopped(txq);
}

static inline u64 pdrr_arrival_time(struct pdrr_sched *q)
{
	q->arrival.fresh = pdrr_dequeue_follows(pdrr_qdisc(q));
	return ktime_get_ns();
}

/* Call once for each dequeue, whether or not the result is needed. */
static inline bool pdrr_arrival_is_fresh(struct pdrr_sched *q)
{
	bool fresh = q->arrival.fresh;

	q->arrival.fresh = false;
	return fresh;
}

#endif
