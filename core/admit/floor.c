// SPDX-License-Identifier: GPL-2.0
/* A floor is the highest average at which its flow has run under its share.  So it has room
 * for a codec's swings, and a steady sender gains nothing by it.  It follows the flow down
 * slowly enough for the codec to come back.
 *
 * Together the floors stay within their room: the first come are served, and the youngest
 * give way.
 */
#include "floor.h"

#define EARNING_MS	1000
/* A window counts for no more, so that one packet after a pause earns nothing. */
#define LONGEST_WINDOW_MS 250
/* Time spent wanting more counts so many times against the age, which is first cut to this. */
#define LAPSE_COST	4
#define GRACE_MS	2000

#define FALL_MS		8000
/* A floor does not fall while it is within this part of the average. */
#define SWING_PART	8
/* What a flow may send beyond its floor at once: a key frame */
#define BURST_NS	(250 * NSEC_PER_MSEC)
/* Rounding must not drain the allowance of a flow that keeps exactly to its floor. */
#define TOLERANCE_PART	64
#define MOST_ALLOWANCE	BIT(30)

/* @max_load is in billionths. */
void pdrr_floors_set(struct pdrr_floors *floors, u64 capacity, u64 max_load)
{
	floors->room = pdrr_portion(capacity, max_load);
	floors->largest = min_t(u64, capacity / 2, U32_MAX - 1);
}

/* Once in each fair interval */
void pdrr_floors_tick(struct pdrr_floors *floors)
{
	if (floors->sum > floors->room)
		floors->reach_ms = clamp(2 * floors->reach_ms, 2U * EARNING_MS, S16_MAX + 1U);
	else
		floors->reach_ms = 0;
}

/* Moves @from towards @to by @part of @whole. */
static u32 approach(u32 from, u32 to, u32 part, u32 whole)
{
	return from + div_s64(((s64)to - from) * min(part, whole), whole);
}

static int next_age(const struct pdrr_floor *f, const struct pdrr_window *w, bool fits, int ms)
{
	if (w->signalled)
		return -PDRR_HOLD_OFF_MS;
	if (f->age_ms < 0)
		return min(f->age_ms + ms, 0);
	ms = min(ms, LONGEST_WINDOW_MS);
	if (f->rate ? !f->uncovered : fits)
		return min_t(int, f->age_ms + ms, S16_MAX);
	return max(min_t(int, f->age_ms, GRACE_MS) - LAPSE_COST * ms, 0);
}

static u32 next_rate(const struct pdrr_floor *f, const struct pdrr_floors *floors, bool fits,
		     u32 ms)
{
	u64 free = floors->room - min(floors->sum, floors->room);
	u64 needed = (u64)f->average + f->average / SWING_PART;

	if (f->age_ms <= 0 || f->average > floors->largest)
		return 0;
	if (!f->rate)
		return f->age_ms >= EARNING_MS && f->average <= free ? f->average : 0;
	if (floors->sum > floors->room && f->age_ms < floors->reach_ms)
		return 0;
	if (f->rate > needed)
		return min(approach(f->rate, needed, ms, FALL_MS), floors->largest);
	/* Savings let a flow fit for a while above its share. */
	if (!fits || (floors->share && f->average > floors->share))
		return f->rate;
	return clamp_t(u64, f->average, f->rate, f->rate + free);
}

/* A flow that is not @eligible holds no floor, but has an age and an average. */
void pdrr_floor_review(struct pdrr_floor *f, struct pdrr_floors *floors,
		       const struct pdrr_window *w, bool eligible)
{
	u32 ms = min_t(u64, DIV_ROUND_UP_ULL(w->ns, NSEC_PER_MSEC), PDRR_HOLD_OFF_MS), rate;
	bool fits = w->has_credit && !f->over_share;
	s64 allowance;

	f->lifetime_ms = min_t(u32, f->lifetime_ms + ms, PDRR_LIFETIME_MS);
	f->average = approach(f->average, w->rate, ms, min_t(u32, f->lifetime_ms, EARNING_MS));
	f->age_ms = next_age(f, w, fits, ms);
	f->over_share = false;
	f->uncovered = false;

	rate = eligible ? next_rate(f, floors, fits, ms) : 0;
	if (!rate) {
		pdrr_floor_release(f, floors);
		return;
	}
	allowance = min_t(u64, pdrr_bytes_in(rate, w->length_ns + BURST_NS), MOST_ALLOWANCE);
	if (f->rate)
		allowance = min_t(s64, allowance, f->allowance +
				  pdrr_bytes_in((u64)rate + rate / TOLERANCE_PART, w->ns));
	floors->sum += (s64)rate - f->rate;
	f->rate = rate;
	f->allowance = allowance;
}
