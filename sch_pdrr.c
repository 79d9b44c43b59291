// SPDX-License-Identifier: GPL-2.0
/* pdrr: priority deficit round robin, with implicit admission control.
 *
 * Light flows go first, heavy flows share the rest exactly, and flows in progress
 * survive an overload.  This file is the way of a packet:
 *
 *   enqueue:  classify -> meter -> find the flow -> admit -> early drop -> queue
 *   dequeue:  shaper -> class round -> host round -> flow round -> CoDel -> measure
 *
 * Each stage lives in core/, and docs/design.md is the map.
 */
#include <linux/module.h>

#include "core/admission.h"
#include "core/class.h"
#include "core/classify.h"
#include "core/config.h"
#include "core/lifecycle.h"
#include "core/mark.h"
#include "core/police.h"

/* The most that CoDel drops before it lets a packet go */
#define PDRR_DROP_BATCH	64

/* @flow is NULL for a packet in its class's shared queue.  Returns 0, or why to drop. */
static __always_inline int pdrr_queue_packet(struct pdrr_sched *q, struct pdrr_class *cl,
					     struct pdrr_flow *flow, struct pdrr_queue *queue,
					     struct sk_buff *skb)
{
	const struct pdrr_arrival *a = &q->arrival;
	struct pdrr_cb *cb = pdrr_cb(skb);
	u8 lane = flow ? pdrr_round_lane(&cl->round, queue, cb->len) : PDRR_LANE_NONE;

	cb->lane = lane;
	cb->priority = false;
	cb->precedence = 0;
	if (unlikely(cl->early)) {
		int why = pdrr_police_early(q, a);

		if (why)
			return why;
	}
	cb->memory = pdrr_memory_of(skb);
	if (unlikely(cb->memory > q->memlimit))
		return TCA_PDRR_STATS_DROP_OVERLIMIT;

	if (lane && queue->member.parent != &cl->newcomers) {
		cb->priority = true;
		pdrr_admission_count(flow, a);
	}
	pdrr_buffer_add(q, cl, skb);
	pdrr_round_add(&cl->round, queue, skb);
	pdrr_shaper_wake(&q->shaper, a->now);
	if (q->classes) {
		pdrr_class_count(cl, skb, 1);
		pdrr_class_offer(q, cl, a->now);
	}
	return 0;
}

/* Takes a classified packet that needs no splitting.  Returns its queue, if it has one. */
static __always_inline struct pdrr_queue *pdrr_enqueue_one(struct pdrr_sched *q,
							   struct pdrr_class *cl,
							   struct sk_buff *skb,
							   struct sk_buff **to_free)
{
	struct pdrr_arrival *a = &q->arrival;
	struct pdrr_flow *flow = NULL;
	struct pdrr_queue *queue;
	int why = 0;

	pdrr_cb(skb)->arrival_ns = a->now;
	pdrr_cb(skb)->len = a->len;
	if (unlikely(cl->marking)) {
		why = pdrr_police_meter(q, a);
		if (why)
			goto drop;
	}
	cl->offered += a->len;

	if (likely(cl->flowmode != PDRR_FLOWBLIND))
		flow = pdrr_flow_find(q, cl, a);
	if (likely(flow)) {
		queue = &flow->queue;
		if (unlikely(flow->standing != PDRR_SETTLED))
			why = pdrr_admit(q, flow, a);
	} else {
		queue = &cl->shared;
		why = pdrr_admit_shared(q, a);
	}

	why = why ?: pdrr_queue_packet(q, cl, flow, queue, skb);
	if (likely(!why))
		return queue;
drop:
	pdrr_drop(q, cl, skb, why, to_free);
	return NULL;
}

static bool pdrr_must_split(const struct pdrr_sched *q, const struct pdrr_arrival *a)
{
	if (a->len > a->cl->split_len)
		return true;
	/* The members of a list keep their own IP headers, which marking would miss. */
	if (a->cl->marking && skb_shinfo(a->skb)->gso_type & SKB_GSO_FRAGLIST)
		return true;
	return q->set[TCA_PDRR_SPLIT_GSO] == PDRR_SPLIT_AUTO &&
	       pdrr_memory_of(a->skb) > q->memlimit / 2;
}

/* The segments share the class and the headers of the whole. */
static noinline int pdrr_enqueue_segments(struct pdrr_sched *q, struct sk_buff *whole,
					  struct sk_buff **to_free)
{
	u32 qlen = pdrr_qdisc(q)->q.qlen, backlog = pdrr_qdisc(q)->qstats.backlog;
	u32 pkt_len = qdisc_pkt_len(whole);
	struct pdrr_arrival *a = &q->arrival;
	struct sk_buff *segments, *skb, *next;
	int ret = NET_XMIT_DROP;

	segments = skb_gso_segment(whole, netif_skb_features(whole) & ~NETIF_F_GSO_MASK);
	if (IS_ERR_OR_NULL(segments)) {
		pdrr_cb(whole)->len = a->len;
		pdrr_drop(q, a->cl, whole, TCA_PDRR_STATS_DROP_OVERLIMIT, to_free);
		return NET_XMIT_DROP;
	}
	/* A list's first segment is the whole itself, shared until this. */
	consume_skb(whole);
	skb_list_walk_safe(segments, skb, next) {
		struct pdrr_queue *queue;

		skb_mark_not_on_list(skb);
		pdrr_segment_init(skb);
		a->skb = skb;
		a->len = pdrr_wire_len(&q->wire, skb);
		queue = pdrr_enqueue_one(q, a->cl, skb, to_free);
		if (queue && pdrr_buffer_is_over(q, a->cl) && pdrr_buffer_evict(q, queue, to_free))
			ret = NET_XMIT_CN;
		else if (queue && ret == NET_XMIT_DROP)
			ret = NET_XMIT_SUCCESS;
	}
	return pdrr_buffer_settle(pdrr_qdisc(q), qlen, backlog, pkt_len, ret);
}

static int pdrr_enqueue(struct sk_buff *skb, struct Qdisc *sch, struct sk_buff **to_free)
{
	struct pdrr_sched *q = qdisc_priv(sch);
	struct pdrr_arrival *a = &q->arrival;
	struct pdrr_class *cl = q->builtin;
	struct pdrr_queue *queue;

	if (pdrr_has_rules(q)) {
		cl = pdrr_classify(q, skb, to_free);
		if (IS_ERR(cl))
			return pdrr_filter_verdict(cl);
	} else {
		pdrr_read_headers(&q->fragments, skb, &a->headers);
	}
	a->cl = cl;
	a->skb = skb;
	a->now = ktime_get_ns();
	pdrr_class_update(q, cl, a->now);
	a->len = pdrr_wire_len(&q->wire, skb);

	if (unlikely(skb_is_gso(skb)) && pdrr_must_split(q, a))
		return pdrr_enqueue_segments(q, skb, to_free);
	queue = pdrr_enqueue_one(q, cl, skb, to_free);
	if (unlikely(!queue))
		return NET_XMIT_DROP;
	if (unlikely(pdrr_buffer_is_over(q, cl)))
		return pdrr_buffer_overflow(q, queue, to_free);
	return NET_XMIT_SUCCESS;
}

/* Drops from @queue until its head may go.  Light packets are spared.
 * The parents hear of the drops while that head still counts, so that none takes the
 * qdisc for empty in the middle of a dequeue or a peek.
 */
static noinline void pdrr_run_codel(struct pdrr_sched *q, struct pdrr_class *cl,
				    struct pdrr_queue *queue, u64 now)
{
	u64 target_ns = max(cl->codel.target_ns, pdrr_class_wait_ns(q));
	struct sk_buff *dropped = NULL;
	int i;

	for (i = 0; i < PDRR_DROP_BATCH; i++) {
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
		pdrr_drop_head(q, cl, queue, TCA_PDRR_STATS_DROP_AQM, &dropped);
	}
	if (dropped)
		pdrr_report_dropped(pdrr_qdisc(q), dropped);
}

static struct sk_buff *pdrr_hold(struct pdrr_sched *q, u64 until_ns)
{
	qdisc_qstats_overlimit(pdrr_qdisc(q));
	qdisc_watchdog_schedule_ns(&q->watchdog, round_up(until_ns, PDRR_SHAPER_GRAIN_NS));
	return NULL;
}

static struct sk_buff *pdrr_dequeue(struct Qdisc *sch)
{
	struct pdrr_sched *q = qdisc_priv(sch);
	struct pdrr_class *cl = q->builtin;
	struct pdrr_queue *queue;
	struct sk_buff *skb;
	u64 now, delay_ns;

	if (!q->memory)
		return NULL;
	now = ktime_get_ns();
	if (pdrr_shaper_holds(&q->shaper, now))
		return pdrr_hold(q, q->shaper.free_ns);

	if (q->classes) {
		struct pdrr_station *station = pdrr_token_next(&q->token, now);

		if (!station) {
			pdrr_shaper_rest(&q->shaper);
			return pdrr_hold(q, q->token.wake_ns);
		}
		cl = pdrr_station_class(station);
	}
	pdrr_shaper_wake(&q->shaper, now);
	queue = pdrr_round_next(&cl->round);

	delay_ns = now - pdrr_cb(queue->head)->arrival_ns;
	if (!pdrr_codel_at_rest(&queue->codel, &cl->codel, delay_ns) ||
	    delay_ns > cl->ce_threshold_ns) {
		pdrr_run_codel(q, cl, queue, now);
		delay_ns = now - pdrr_cb(queue->head)->arrival_ns;
	}

	skb = pdrr_round_send(&cl->round, queue);
	pdrr_shaper_send(&q->shaper, pdrr_cb(skb)->len, now);
	pdrr_buffer_remove(q, cl, skb);
	pdrr_tally_delay(&q->tally, pdrr_cb(skb)->priority, delay_ns);
	qdisc_bstats_update(sch, skb);
	cl->last_ns = now;
	if (q->classes)
		pdrr_class_sent(q, cl, skb, now);
	return skb;
}

static struct Qdisc_ops pdrr_qdisc_ops __read_mostly = {
	.id		= "pdrr",
	.cl_ops		= &pdrr_class_ops,
	.priv_size	= sizeof(struct pdrr_sched),
	.enqueue	= pdrr_enqueue,
	.dequeue	= pdrr_dequeue,
	.peek		= qdisc_peek_dequeued,
	.init		= pdrr_init,
	.reset		= pdrr_reset,
	.destroy	= pdrr_destroy,
	.change		= pdrr_change,
	.dump		= pdrr_dump,
	.dump_stats	= pdrr_dump_stats,
	.owner		= THIS_MODULE,
};

static int __init pdrr_module_init(void)
{
	return pdrr_register(&pdrr_qdisc_ops);
}

static void __exit pdrr_module_exit(void)
{
	pdrr_unregister(&pdrr_qdisc_ops);
}

module_init(pdrr_module_init);
module_exit(pdrr_module_exit);
MODULE_ALIAS_NET_SCH("pdrr");
MODULE_DESCRIPTION("Priority deficit round robin with implicit admission control");
MODULE_LICENSE("GPL");
