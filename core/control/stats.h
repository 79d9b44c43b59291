/* SPDX-License-Identifier: GPL-2.0 */
/* What "tc -s" calls. */
#ifndef _PDRR_STATS_H
#define _PDRR_STATS_H

#include "../path/qdisc.h"

int pdrr_dump_all_stats(struct Qdisc **qdiscs, unsigned int count, struct pdrr_class *cl,
			struct gnet_dump *d);
int pdrr_dump_stats(struct Qdisc *sch, struct gnet_dump *d);
int pdrr_dump_class_stats(struct Qdisc *sch, unsigned long arg, struct gnet_dump *d);

#endif
