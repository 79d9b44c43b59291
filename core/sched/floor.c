// SPDX-License-Identifier: GPL-2.0
/* A floor follows its flow's rate down, and rises only while fair shares pay for that.
 * A flow that wants more is soon no longer sparse, and loses it.  Together the floors stay
 * within the gate's room: the first come are served, and the youngest give way.
 */
#include "floor.h"

/* In epochs */
#define EARNING_AGE	7
/* A window counts for no more, so that one packet after a pause earns nothing. */
#define LONGEST_WINDOW	4
/* However old a floor is, four epochs with a lapse end it. */
#define GRACE		16
#define LAPSE_COST	4

#define RISE_NS		(250 * NSEC_PER_MSEC)
#define FALL_NS		(1500 * NSEC_PER_MSEC)
#define HEADROOM_PART	4
/* What the allowance holds beyond a window */
#define KEY_FRAME_NS	(200 * NSEC_PER_MSEC)
#define SPARE_PACKETS	2
#define MOST_ALLOWANCE	BIT(26)

static void grow_older(struct pdrr_floor *f, u32 epochs)
{
	int age = f->age;

	if (!epochs)
		return;
	epochs = min_t(u32, epochs, LONGEST_WINDOW);
	age = f->lapsed ? min(age, GRACE) - LAPSE_COST * epochs : age + epochs;
	f->age = clamp_t(int, age, 0, U8_MAX);
	f->lapsed = false;
}

static u64 followed(const struct pdrr_floor *f, const struct pdrr_window *w)
{
	if (w->rate < f->rate)
		return f->rate - pdrr_scale(f->rate - w->rate, min_t(u64, w->ns, FALL_NS / 2),
					    FALL_NS);
	if (f->needed || (f->held && f->lapsed))
		return f->rate;
	return f->rate + pdrr_scale(w->rate - f->rate, min_t(u64, w->ns, RISE_NS), RISE_NS);
}

/* Headroom comes out of the room that the floors leave. */
static void refill(struct pdrr_floor *f, const struct pdrr_gate *g, u64 ns, u32 mtu, bool fill)
{
	u64 rate = min3((u64)f->rate + f->rate / HEADROOM_PART, (u64)g->most_floor,
			pdrr_scale(f->rate, max(g->room, g->floors), g->floors));
	u64 earned = pdrr_bytes_in(rate, min_t(u64, ns, NSEC_PER_SEC));
	u64 most = earned + pdrr_bytes_in(rate, KEY_FRAME_NS) + SPARE_PACKETS * mtu;

	f->allowance = min3(fill ? most : f->allowance + earned, most, (u64)MOST_ALLOWANCE);
}

/* A flow that is not @eligible holds no floor, but has an age and a rate. */
void pdrr_floor_review(struct pdrr_floor *f, struct pdrr_gate *g, const struct pdrr_window *w,
		       bool eligible, u32 mtu)
{
	u64 rate = min_t(u64, followed(f, w), U32_MAX), others = g->floors - pdrr_floor_rate(f);
	u64 free = g->room - min(others, g->room);
	bool held = f->held;

	grow_older(f, w->epochs);
	f->needed = false;
	if (!eligible || !f->age || rate > g->most_floor)
		f->held = false;
	else if (!held)
		f->held = f->age >= EARNING_AGE && rate && rate <= free;
	else if (g->floors > g->room && f->age < g->reach)
		f->held = false;
	else
		rate = min(rate, max_t(u64, free, f->rate));

	f->rate = rate;
	g->floors = others + pdrr_floor_rate(f);
	if (f->held)
		refill(f, g, w->ns, mtu, !held);
	else
		f->allowance = 0;
}
