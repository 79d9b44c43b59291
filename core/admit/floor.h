/* SPDX-License-Identifier: GPL-2.0 */
/* The floor of a flow in progress.
 *
 * A fair queue gives a stream no more than a download, so a few downloads ruin it.  A flow
 * that has run under its share for a second therefore earns a floor: the rate that it ran
 * at.  Up to that rate it is given whatever credit it lacks to go first.
 */
#ifndef _PDRR_FLOOR_H
#define _PDRR_FLOOR_H

#include "../base/base.h"

/* A flow's lifetime is counted up to this. */
#define PDRR_LIFETIME_MS	2000
/* A flow that CoDel has signalled is a transfer, which may take this long to want more again. */
#define PDRR_HOLD_OFF_MS	16000

/* All the floors of a class; rates are in bytes a second. */
struct pdrr_floors {
	u64 room;	/* the most that they may take; 0 while the capacity is unknown */
	u64 sum;
	u32 largest;
	u32 share;	/* what a flow gets on a busy link; 0 on one with room to spare */
	u32 reach_ms;	/* while they take more, those younger than this give way */
};

/* Starts zeroed. */
struct pdrr_floor {
	u32 average;	/* the flow's rate over the last second */
	u32 rate;	/* 0 while it has no floor */
	s32 allowance;	/* bytes that the floor may yet cover */
	s16 age_ms;	/* for which the flow has run under its share; negative after a signal */
	u16 lifetime_ms:14,
	    over_share:1,	/* in this window a packet lacked credit... */
	    uncovered:1;	/* ...and the floor did not make up for it */
};

/* A flow's window, as it ends */
struct pdrr_window {
	u64 ns;
	u32 length_ns;	/* the least that the next one lasts */
	u32 rate;
	bool has_credit;	/* the flow has earned all that it has sent */
	bool signalled;
};

void pdrr_floors_set(struct pdrr_floors *floors, u64 capacity, u64 max_load);
void pdrr_floors_tick(struct pdrr_floors *floors);
void pdrr_floor_review(struct pdrr_floor *f, struct pdrr_floors *floors,
		       const struct pdrr_window *w, bool eligible);

static inline void pdrr_floor_release(struct pdrr_floor *f, struct pdrr_floors *floors)
{
	floors->sum -= f->rate;
	f->rate = 0;
	f->allowance = 0;
}

/* @f is a copy of the floor that its flow had in another class.  A class that was idle may
 * not yet know its room, so the floor gives way later if it must.
 */
static inline void pdrr_floor_take_over(const struct pdrr_floor *f, struct pdrr_floors *floors)
{
	floors->sum += f->rate;
}

/* Returns whether the floor covers a packet of @len, whose flow's credit has a @shortfall.
 * It pays even if there is none, so a flow gets its floor or its share, and not their sum.
 */
static inline bool pdrr_floor_spend(struct pdrr_floor *f, u32 len, u32 shortfall)
{
	if (f->allowance <= 0 || shortfall > f->allowance + len)
		return false;
	f->allowance -= max(len, shortfall);
	return true;
}

#endif
