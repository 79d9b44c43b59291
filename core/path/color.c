// SPDX-License-Identifier: GPL-2.0
/* The class and the precedence come from the DSCP that a packet arrived with.  Only
 * then is it washed or remarked; "remark" wins.
 */
#include <linux/random.h>

#include "../packet/mark.h"
#include "color.h"

enum pdrr_drop pdrr_color_packet(struct pdrr_sched *q, struct pdrr_arrival *a)
{
	struct pdrr_class *cl = a->cl;
	u8 color, dscp = 0;

	a->precedence = pdrr_dscp_precedence(a->headers.tos >> 2);
	if (cl->meter.kind) {
		color = pdrr_meter_run(&cl->meter, a->now, a->len, a->precedence, get_random_u32());
		a->precedence = color & ~PDRR_METER_DROP;
		pdrr_count(q, cl, PDRR_COUNT_GREEN_BYTES + a->precedence - PDRR_GREEN, a->len);
		if (color & PDRR_METER_DROP)
			return PDRR_DROP_METER;
	}

	if (cl->remark)
		dscp = pdrr_af_dscp(cl->remark, a->precedence);
	else if (!q->set.wash)
		return PDRR_DROP_NONE;
	return pdrr_set_dscp(a->skb, dscp) ? PDRR_DROP_NONE : PDRR_DROP_ERROR;
}
