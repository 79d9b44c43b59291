/* SPDX-License-Identifier: GPL-2.0 */
/* The packet on its way in, which each stage of enqueue is passed. */
#ifndef _PDRR_ARRIVAL_H
#define _PDRR_ARRIVAL_H

#include "key.h"

/* It is stored in the qdisc, because on the stack it would be zeroed and guarded each time. */
struct pdrr_arrival {
	struct sk_buff *skb;
	struct pdrr_class *cl;	/* opaque below core/path/ */
	u64 now;
	u32 len;	/* on the wire */
	u8 precedence;	/* only if the class is marking */
	bool fresh;	/* the next dequeue may take its time from here */
	struct pdrr_headers headers;
};

#endif
