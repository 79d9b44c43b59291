/* SPDX-License-Identifier: GPL-2.0 */
/* A packet's class: from skb->priority, else the filters, else its DSCP, else the
 * default.  An id that names no class counts as no answer.
 */
#ifndef _PDRR_CLASSIFY_H
#define _PDRR_CLASSIFY_H

#include "qdisc.h"

/* Returns 0, with a class in @cl or none; or the verdict on a packet that must go. */
static inline int pdrr_classify_by_rules(struct pdrr_sched *q, struct sk_buff *skb,
					 struct pdrr_class **cl)
{
	struct tcf_proto *filters = rcu_dereference_bh(q->filters);
	u32 handle = q->sch->handle;
	struct tcf_result res = {};
	int action;

	if (q->classes && handle && TC_H_MAJ(skb->priority) == handle)
		*cl = xa_load(&q->by_minor, TC_H_MIN(skb->priority));
	if (*cl || !filters)
		return 0;

	action = tcf_classify_qdisc(skb, filters, &res, false);
	switch (action) {
	case TC_ACT_STOLEN:
	case TC_ACT_QUEUED:
	case TC_ACT_TRAP:
		return NET_XMIT_SUCCESS | __NET_XMIT_STOLEN;
	case TC_ACT_SHOT:
	case TC_ACT_REDIRECT:
		return NET_XMIT_SUCCESS | __NET_XMIT_BYPASS;
	}
	if (action >= 0 && q->classes &&
	    (TC_H_MAJ(res.classid) == handle || !TC_H_MAJ(res.classid)))
		*cl = xa_load(&q->by_minor, TC_H_MIN(res.classid));
	return 0;
}

static inline struct pdrr_class *pdrr_classify_by_headers(const struct pdrr_sched *q,
							  const struct pdrr_headers *h)
{
	if (!q->classes || h->key.word[0] & PDRR_KEY_LINK)
		return q->fallback;
	return q->by_dscp[h->tos >> 2] ?: q->fallback;
}

#endif
