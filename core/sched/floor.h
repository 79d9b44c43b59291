/* SPDX-License-Identifier: GPL-2.0 */
/* The floor of a flow in progress.
 *
 * A fair queue gives a stream no more than a download, so a few downloads ruin it.  A flow
 * that has been sparse for a second therefore earns a floor: the rate that it ran at, with
 * some headroom.  Up to that rate it is given whatever credit it lacks to stay sparse.
 */
#ifndef _PDRR_FLOOR_H
#define _PDRR_FLOOR_H

#include "gate.h"

/* A flow's history is counted in epochs of 134 ms. */
#define PDRR_EPOCH_SHIFT	27

/* Starts zeroed. */
struct pdrr_floor {
	u32 rate;	/* bytes/s; followed before the floor is held, too */
	u32 allowance;	/* bytes that it may yet cover */
	u8 age;		/* epochs for which the flow has been sparse */
	bool held;
	bool lapsed;	/* the flow has been bulk in this window; its owner sets this */
	bool needed;	/* it has made up for a shortfall in this window */
};

/* A flow's window, as it ends */
struct pdrr_window {
	u64 rate;
	u64 ns;
	u32 epochs;	/* that began in it */
};

void pdrr_floor_review(struct pdrr_floor *f, struct pdrr_gate *g, const struct pdrr_window *w,
		       bool eligible, u32 mtu);

static inline u32 pdrr_floor_rate(const struct pdrr_floor *f)
{
	return f->held ? f->rate : 0;
}

static inline void pdrr_floor_release(struct pdrr_floor *f, struct pdrr_gate *g)
{
	g->floors -= pdrr_floor_rate(f);
	f->held = false;
	f->allowance = 0;
}

/* @f holds no floor.  It gets that of @old, if there is room. */
static inline void pdrr_floor_take_over(struct pdrr_floor *f, struct pdrr_gate *g,
					const struct pdrr_floor *old)
{
	*f = *old;
	g->floors += pdrr_floor_rate(f);
	if (g->floors > g->room)
		pdrr_floor_release(f, g);
}

/* Returns how much of @shortfall the floor makes up.  It pays for the packet of @len even
 * if there is none, so a flow gets its floor or its fair share, and not their sum.
 */
static inline u32 pdrr_floor_spend(struct pdrr_floor *f, u32 len, u32 shortfall)
{
	u32 granted = min(shortfall, f->allowance);

	f->allowance -= min(max(len, granted), f->allowance);
	f->needed |= !!granted;
	return granted;
}

#endif
