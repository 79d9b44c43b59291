/* SPDX-License-Identifier: GPL-2.0 */
/* Puts the meters and the early droppers to work on a packet. */
#ifndef _PDRR_POLICE_H
#define _PDRR_POLICE_H

#include "qdisc.h"

/* Both return 0, or the statistic under which the packet is to be dropped. */
int pdrr_police_meter(struct pdrr_sched *q, struct pdrr_arrival *a);
int pdrr_police_early(struct pdrr_sched *q, const struct pdrr_arrival *a);

void pdrr_police_idle(struct pdrr_class *cl, u64 now);

#endif
