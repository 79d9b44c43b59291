/* SPDX-License-Identifier: GPL-2.0 */
/* The link: its capacity and MTU, and what follows from them for the whole qdisc, such as
 * the shaper's rate and the default limits.
 */
#ifndef _PDRR_LINK_H
#define _PDRR_LINK_H

#include "../path/qdisc.h"

/* These two need RTNL. */
u64 pdrr_link_speed(const struct Qdisc *sch);
void pdrr_link_refresh(struct Qdisc *sch, u64 speed);

/* These need the qdisc's lock. */
void pdrr_link_update(struct pdrr_sched *q, u64 now);
void pdrr_link_make_room(struct pdrr_sched *q, u64 bytes);
u64 pdrr_link_silence(const struct pdrr_sched *q, u64 now);
bool pdrr_link_tick(struct pdrr_sched *q, u64 now);

/* The capacity under @set that needs no measuring, or 0. */
static inline u64 pdrr_link_known_capacity(const struct pdrr_sched *q,
					   const struct pdrr_settings *set)
{
	return set->capacity ?: set->bandwidth ?: q->speed;
}

#endif
