// SPDX-License-Identifier: GPL-2.0
/* A change to the qdisc or the link only moves a generation number.  Each class
 * catches up at its next packet or dump, so a change costs the same however many
 * classes there are.
 */
#include "flow_table.h"
#include "link.h"
#include "measure.h"
#include "pool.h"
#include "recent.h"
#include "tick.h"
#include "tune.h"

/* The most flows that one tick frees */
#define REAP_BATCH	16

static void tick(struct pdrr_sched *q, struct pdrr_class *cl, u64 now)
{
	/* Under pdrr_mq another instance may have ended the interval. */
	if (pdrr_link_tick(q, now) || q->mq)
		pdrr_flows_reap(q, REAP_BATCH, now);
	if (cl->generation != q->generation)
		pdrr_tune(q, cl, now);
	if (now >= cl->granularity.next_ns)
		pdrr_granularity_tick(&cl->granularity, now, &cl->offered, cl->capacity);
	if (now >= pdrr_gauges_due(&cl->gauges) || !cl->gauges.fair_start_ns)
		pdrr_measure(q, cl, now);
	pdrr_recent_tick(q, cl, now);
	cl->due_ns = min(pdrr_gauges_due(&cl->gauges), cl->granularity.next_ns);
}

void pdrr_class_tick(struct pdrr_sched *q, struct pdrr_class *cl, u64 now)
{
	if (q->mq) {
		now = pdrr_pool_begin(q, cl, now);
		tick(q, cl, now);
		pdrr_pool_end(q, cl, now);
	} else {
		tick(q, cl, now);
	}
}
