/* SPDX-License-Identifier: GPL-2.0 */
/* What the qdisc knows of its link, and what it derives from that. */
#ifndef _PDRR_LINK_H
#define _PDRR_LINK_H

#include "qdisc.h"

/* The ticks and commands hold the qdisc's lock; the others hold RTNL only. */
u64 pdrr_link_speed(const struct Qdisc *sch);
void pdrr_link_device_changed(struct Qdisc *sch, unsigned long event);
void pdrr_link_update(struct pdrr_sched *q, u64 now);
void pdrr_link_make_room(struct pdrr_sched *q, u64 bytes);
void pdrr_link_tick(struct pdrr_sched *q, u64 now);

/* The capacity under @set that needs no measuring, or 0. */
static inline u64 pdrr_link_known_capacity(const struct pdrr_sched *q, const u64 *set)
{
	return set[TCA_PDRR_CAPACITY] ?: set[TCA_PDRR_BANDWIDTH] ?: q->speed;
}

#endif
