// SPDX-License-Identifier: GPL-2.0
/* Random early detection, after Floyd and Jacobson, with three precedences.
 *
 * red has one curve and wred one for each precedence; both judge by the whole
 * queue.  rio judges a packet by its own and the better precedences only.
 */
#include <linux/string.h>

#include "red.h"

/* Default curves assume 100 Mbit/s until the rate is known. */
#define ASSUMED_RATE	12500000
/* Their unit is what the rate carries in this part of rtt, or these packets. */
#define UNIT_PER_RTT	40
#define UNIT_PACKETS	2
#define UNIT_MAX	(PDRR_MAX_BYTES / 16)

static const struct pdrr_curve default_red = { 2, 6, PDRR_ONE / 10 };

/* With a unit of five packets, the outer two are the classic setting of RIO. */
static const struct pdrr_curve default_curves[PDRR_PRECEDENCES] = {
	{ 8, 14, PDRR_ONE / 50 },
	{ 5, 11, PDRR_ONE / 10 },
	{ 2, 8, PDRR_ONE / 5 },
};

void pdrr_red_idle(struct pdrr_red *r, u64 idle_ns)
{
	u32 left;
	int i;

	if (idle_ns < r->packet_ns)
		return;
	left = pdrr_decay(r->weight, min_t(u64, div64_u64(idle_ns, r->packet_ns), U32_MAX));
	for (i = 0; i < PDRR_PRECEDENCES; i++)
		r->average[i] = pdrr_times(r->average[i], left);
}

/* The gap between signals is uniform from 1 to 1 / p packets, as in the kernel's
 * red.  They are never bunched, and their rate is 2p / (1 + p).
 */
static enum pdrr_red_verdict curve_judge(const struct pdrr_red *r, struct pdrr_curve *c,
					 u64 average, u32 len, u32 random)
{
	u32 risked = c->risked;
	u64 p;

	c->risked = 0;
	if (average <= c->min)
		return PDRR_RED_PASS;
	if (average > c->max)
		return PDRR_RED_DROP;

	p = div_u64((average - c->min) * pdrr_fraction(c->probability), c->max - c->min);
	if (r->byte_mode)
		p = div_u64(p * len, r->mtu);
	if (p > mul_u64_u32_shr(PDRR_WHOLE - risked, random, 32))
		return PDRR_RED_SIGNAL;
	c->risked = risked + p;
	return PDRR_RED_PASS;
}

enum pdrr_red_verdict pdrr_red_judge(struct pdrr_red *r, const u32 backlog[PDRR_PRECEDENCES],
				     u32 len, u8 precedence, u32 random)
{
	int curve = r->aqm == PDRR_AQM_RED ? 0 : precedence - 1;
	int seen = r->aqm == PDRR_AQM_RIO ? curve : PDRR_PRECEDENCES - 1;
	u64 queue = 0;
	int i;

	/* Every arrival moves every average, so that a rare precedence is not stale. */
	for (i = 0; i < PDRR_PRECEDENCES; i++) {
		queue += backlog[i];
		r->average[i] += pdrr_times(queue << PDRR_RED_SHIFT, r->weight) -
				 pdrr_times(r->average[i], r->weight);
	}
	return curve_judge(r, &r->curve[curve], r->average[seen] >> PDRR_RED_SHIFT, len, random);
}

/* Curve @i as it was asked for; a zero is to be derived. */
static struct pdrr_curve curve_asked(const struct pdrr_settings *set, int i)
{
	const struct pdrr_curve curves[PDRR_PRECEDENCES] = {
		{ set->curve1_min, set->curve1_max, set->curve1_probability },
		{ set->curve2_min, set->curve2_max, set->curve2_probability },
		{ set->curve3_min, set->curve3_max, set->curve3_probability },
	};

	return curves[i];
}

const char *pdrr_red_check(const struct pdrr_settings *set, const struct pdrr_link *link)
{
	static const char * const reversed[PDRR_PRECEDENCES] = {
		"curve 1 has min above max: min must be at most max",
		"curve 2 has min above max: min must be at most max",
		"curve 3 has min above max: min must be at most max",
	};
	int i;

	for (i = 0; i < PDRR_PRECEDENCES; i++) {
		struct pdrr_curve asked = curve_asked(set, i);

		if (asked.max && asked.min > asked.max)
			return reversed[i];
	}
	return NULL;
}

/* A threshold that is given alone keeps the default's proportion to the other. */
static void curve_set(struct pdrr_curve *c, const struct pdrr_curve *shape, u64 unit,
		      const struct pdrr_settings *set, int i)
{
	struct pdrr_curve asked = curve_asked(set, i);
	u64 low = asked.min, high = asked.max;

	if (!high)
		high = low ? div_u64(low * shape->max, shape->min) : unit * shape->max;
	c->min = low ?: div_u64(high * shape->min, shape->max);
	c->max = min(high, PDRR_MAX_BYTES);
	c->probability = asked.probability ?: shape->probability;
}

void pdrr_red_set(struct pdrr_red *r, const struct pdrr_settings *set, const struct pdrr_link *link)
{
	u64 rate = link->capacity ?: ASSUMED_RATE;
	u64 unit = pdrr_bytes_in(rate, set->rtt * (NSEC_PER_USEC / UNIT_PER_RTT));
	int i;

	unit = clamp_t(u64, unit, UNIT_PACKETS * link->mtu, UNIT_MAX);
	r->aqm = set->aqm;
	if (r->aqm == PDRR_AQM_RED) {
		curve_set(&r->curve[0], &default_red, unit, set, 0);
		memset(&r->curve[1], 0, sizeof(r->curve) - sizeof(r->curve[0]));
	} else if (r->aqm == PDRR_AQM_WRED || r->aqm == PDRR_AQM_RIO) {
		for (i = 0; i < PDRR_PRECEDENCES; i++)
			curve_set(&r->curve[i], &default_curves[i], unit, set, i);
	} else {
		/* Nothing keeps the averages true under another aqm. */
		memset(r, 0, sizeof(*r));
	}
	r->packet_ns = pdrr_ns_for(link->mtu, rate) ?: 1;
	r->weight = pdrr_fraction(set->red_weight);
	r->mtu = link->mtu;
	r->byte_mode = set->byte_mode;
}

void pdrr_red_report(const struct pdrr_red *r, struct pdrr_settings *in_force)
{
	in_force->curve1_min = r->curve[0].min;
	in_force->curve1_max = r->curve[0].max;
	in_force->curve1_probability = r->curve[0].probability;
	in_force->curve2_min = r->curve[1].min;
	in_force->curve2_max = r->curve[1].max;
	in_force->curve2_probability = r->curve[1].probability;
	in_force->curve3_min = r->curve[2].min;
	in_force->curve3_max = r->curve[2].max;
	in_force->curve3_probability = r->curve[2].probability;
}
