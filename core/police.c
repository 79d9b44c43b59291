// SPDX-License-Identifier: GPL-2.0
/* The class and the precedence come from the DSCP that a packet arrived with.  Only
 * then is it washed or remarked; "remark" wins.
 */
#include <linux/random.h>

#include "buffer.h"
#include "class.h"
#include "mark.h"
#include "police.h"

/* The most that CoDel drops before it lets a packet go */
#define DROP_BATCH	64

int pdrr_police_meter(struct pdrr_sched *q)
{
	struct pdrr_arrival *a = &q->arrival;
	struct pdrr_class *cl = a->cl;
	u8 color, dscp = 0;

	a->precedence = pdrr_dscp_precedence(a->headers.tos >> 2);
	if (cl->meter.kind) {
		color = pdrr_meter_run(&cl->meter, a->now, a->len, a->precedence, get_random_u32());
		a->precedence = color & ~PDRR_METER_DROP;
		pdrr_count(q, cl, TCA_PDRR_STATS_GREEN_BYTES + a->precedence - PDRR_GREEN, a->len);
		if (color & PDRR_METER_DROP)
			return TCA_PDRR_STATS_DROP_METER;
	}

	if (cl->remark)
		dscp = pdrr_af_dscp(cl->remark, a->precedence);
	else if (!q->set[TCA_PDRR_WASH])
		return 0;
	return pdrr_set_dscp(a->skb, dscp) ? 0 : TCA_PDRR_STATS_DROP_OVERLIMIT;
}

/* Lets RED's averages decay over the time for which the class has been empty. */
void pdrr_police_idle(struct pdrr_class *cl, u64 now)
{
	if (!cl->red.aqm || pdrr_round_memory(&cl->round))
		return;
	pdrr_red_idle(&cl->red, now - max(cl->last_ns, cl->red_idle_ns));
	cl->red_idle_ns = now;
}

static enum pdrr_red_verdict judge(struct pdrr_class *cl, const struct pdrr_arrival *a)
{
	if (cl->granularity.dropping)
		return get_random_u32() < cl->granularity.drop ? PDRR_RED_SIGNAL : PDRR_RED_PASS;
	pdrr_police_idle(cl, a->now);
	return pdrr_red_judge(&cl->red, cl->early_backlog, a->len, a->precedence, get_random_u32());
}

/* Light flows are spared: the queue is not theirs.  A packet that passes must be queued. */
int pdrr_police_early(struct pdrr_sched *q)
{
	const struct pdrr_arrival *a = &q->arrival;
	enum pdrr_red_verdict verdict = judge(a->cl, a);
	struct pdrr_cb *cb = pdrr_cb(a->skb);
	struct pdrr_class *cl = a->cl;
	int i = a->precedence - 1;

	pdrr_count(q, cl, TCA_PDRR_STATS_PRECEDENCE1_PACKETS + i, 1);
	if (verdict != PDRR_RED_PASS && !cb->lane) {
		if (verdict == PDRR_RED_DROP || !cl->ecn || !pdrr_set_ce(a->skb)) {
			pdrr_count(q, cl, TCA_PDRR_STATS_PRECEDENCE1_DROPS + i, 1);
			return TCA_PDRR_STATS_DROP_AQM;
		}
		pdrr_count(q, cl, TCA_PDRR_STATS_PRECEDENCE1_MARKS + i, 1);
		pdrr_count(q, cl, TCA_PDRR_STATS_ECN_MARKS, 1);
	}
	cb->precedence = a->precedence;
	cl->early_backlog[i] += a->len;
	return 0;
}

/* Drops from @queue until its head may go.  Light packets are spared.
 * The parents hear of the drops while that head still counts, so that none takes the
 * qdisc for empty in the middle of a dequeue or a peek.
 */
void pdrr_police_late(struct pdrr_sched *q, struct pdrr_class *cl, struct pdrr_queue *queue,
		      u64 now)
{
	u64 target_ns = max(cl->codel.target_ns, pdrr_class_wait_ns(q));
	struct pdrr_losses losses;
	int i;

	pdrr_losses_begin(q, &losses);
	for (i = 0; i < DROP_BATCH; i++) {
		struct sk_buff *skb = queue->head;
		u64 delay_ns = now - pdrr_cb(skb)->arrival_ns;
		bool late = delay_ns > target_ns && !pdrr_cb(skb)->lane, mark;
		enum pdrr_codel_verdict verdict;

		verdict = pdrr_codel_judge(&queue->codel, &cl->codel, now, late,
					   queue->backlog - pdrr_cb(skb)->len);
		mark = verdict == PDRR_CODEL_PASS ? delay_ns > cl->ce_threshold_ns :
						    verdict != PDRR_CODEL_DROP && cl->ecn;
		if (mark && pdrr_set_ce(skb)) {
			pdrr_count(q, cl, TCA_PDRR_STATS_ECN_MARKS, 1);
			break;
		}
		if (verdict <= PDRR_CODEL_MARK)
			break;
		pdrr_drop_head(q, cl, queue, TCA_PDRR_STATS_DROP_AQM, &losses.skbs);
	}
	if (!losses.skbs)
		return;
	pdrr_losses_report(q, &losses);
	pdrr_free_dropped(pdrr_qdisc(q), losses.skbs, TCA_PDRR_STATS_DROP_AQM);
}
