// SPDX-License-Identifier: GPL-2.0
/* Asks CoDel about the head of a queue, and marks or drops it accordingly. */
#include "../packet/ack.h"
#include "../packet/mark.h"
#include "buffer.h"
#include "class.h"
#include "late_drop.h"
#include "standing.h"

/* The most that CoDel drops before it lets a packet go */
#define DROP_BATCH	64

/* ACKs are thinned as they leave, so the one that goes is the latest.  A flow that can spare
 * some keeps one round's credit: if all its next ones went first, few would wait to be thinned.
 */
static void thin_acks(struct pdrr_sched *q, struct pdrr_class *cl, struct pdrr_queue *queue,
		      struct sk_buff **to_free)
{
	bool aggressive = cl->ack_filter == PDRR_ACK_AGGRESSIVE;
	int i;

	for (i = 0; i < DROP_BATCH && pdrr_ack_is_redundant(queue->head, aggressive); i++)
		pdrr_drop_head(q, cl, queue, PDRR_DROP_ACK, to_free);
	if (i && pdrr_member_credit(&queue->member) > (s32)cl->round.step)
		pdrr_member_set_credit(&queue->member, cl->round.step);
}

/* A flow's only packet has waited for other flows, and is no reason to slow down. */
static bool is_past_threshold(const struct pdrr_class *cl, struct pdrr_queue *queue,
			      const struct pdrr_codel_packet *packet)
{
	if (packet->delay_ns <= cl->ce_threshold_ns)
		return false;
	if (!cl->l4s)
		return true;
	if (!packet->behind || !pdrr_is_ect1(queue->head))
		return false;
	pdrr_standing_signalled(queue);
	return true;
}

/* Drops from @queue until its head may go.  What a floor covers may wait as a key frame does.
 * The parents hear of the drops while that head still counts, so that none takes the
 * qdisc for empty in the middle of a dequeue or a peek.
 */
void pdrr_late_drop(struct pdrr_sched *q, struct pdrr_class *cl, struct pdrr_queue *queue, u64 now)
{
	u64 target_ns = max(cl->codel.target_ns, pdrr_class_wait_ns(q, cl));
	u64 floor_ns = max(target_ns, 2 * cl->codel.interval_ns);
	struct pdrr_losses losses;
	int i;

	pdrr_losses_begin(q, &losses);
	if (cl->ack_filter)
		thin_acks(q, cl, queue, &losses.skbs);
	for (i = 0; i < DROP_BATCH; i++) {
		struct sk_buff *skb = queue->head;
		struct pdrr_codel_packet packet = {
			.delay_ns = now - pdrr_cb(skb)->arrival_ns,
			.target_ns = pdrr_cb(skb)->floored ? floor_ns : target_ns,
			.len = pdrr_cb(skb)->len,
			.behind = queue->backlog - pdrr_cb(skb)->len,
		};
		enum pdrr_codel_verdict verdict;
		bool mark;

		verdict = pdrr_codel_judge(&queue->codel, &cl->codel, &packet, now);
		if (verdict == PDRR_CODEL_PASS) {
			mark = is_past_threshold(cl, queue, &packet);
		} else {
			mark = verdict != PDRR_CODEL_DROP && cl->ecn;
			pdrr_standing_signalled(queue);
		}
		if (mark && pdrr_set_ce(skb)) {
			pdrr_count(q, cl, PDRR_COUNT_ECN_MARKS, 1);
			break;
		}
		if (verdict <= PDRR_CODEL_MARK)
			break;
		pdrr_drop_head(q, cl, queue, PDRR_DROP_AQM, &losses.skbs);
	}
	if (!losses.skbs)
		return;
	pdrr_losses_report(q, &losses);
	pdrr_free_dropped(pdrr_qdisc(q), losses.skbs, PDRR_DROP_AQM);
}
