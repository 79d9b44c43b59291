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

/* A curve's attribute, from that of curve 1. */
#define CURVE(i, field) \
	(TCA_PDRR_CURVE1_##field + (i) * (TCA_PDRR_CURVE2_MIN - TCA_PDRR_CURVE1_MIN))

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

const char *pdrr_red_check(const u64 *set, const struct pdrr_link *link)
{
	static const char * const reversed[PDRR_PRECEDENCES] = {
		"curve 1 has min above max: min must be at most max",
		"curve 2 has min above max: min must be at most max",
		"curve 3 has min above max: min must be at most max",
	};
	int i;

	for (i = 0; i < PDRR_PRECEDENCES; i++)
		if (set[CURVE(i, MAX)] && set[CURVE(i, MIN)] > set[CURVE(i, MAX)])
			return reversed[i];
	return NULL;
}

/* A threshold that is given alone keeps the default's proportion to the other. */
static void curve_set(struct pdrr_curve *c, const struct pdrr_curve *shape, u64 unit,
		      const u64 *set, int i)
{
	u64 low = set[CURVE(i, MIN)], high = set[CURVE(i, MAX)];

	if (!high)
		high = low ? div_u64(low * shape->max, shape->min) : unit * shape->max;
	c->min = low ?: div_u64(high * shape->min, shape->max);
	c->max = min(high, PDRR_MAX_BYTES);
	c->probability = set[CURVE(i, PROBABILITY)] ?: shape->probability;
}

void pdrr_red_set(struct pdrr_red *r, const u64 *set, const struct pdrr_link *link)
{
	u64 rate = link->capacity ?: ASSUMED_RATE;
	u64 unit = pdrr_bytes_in(rate, set[TCA_PDRR_RTT] * (NSEC_PER_USEC / UNIT_PER_RTT));
	int i;

	unit = clamp_t(u64, unit, UNIT_PACKETS * link->mtu, UNIT_MAX);
	r->aqm = set[TCA_PDRR_AQM];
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
	r->weight = pdrr_fraction(set[TCA_PDRR_RED_WEIGHT]);
	r->mtu = link->mtu;
	r->byte_mode = set[TCA_PDRR_BYTE_MODE];
}

void pdrr_red_report(const struct pdrr_red *r, u64 *in_force)
{
	int i;

	for (i = 0; i < PDRR_PRECEDENCES; i++) {
		in_force[CURVE(i, MIN)] = r->curve[i].min;
		in_force[CURVE(i, MAX)] = r->curve[i].max;
		in_force[CURVE(i, PROBABILITY)] = r->curve[i].probability;
	}
}
