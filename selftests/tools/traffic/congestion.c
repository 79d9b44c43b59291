// SPDX-License-Identifier: GPL-2.0
/* After RFC 9438 and draft-cardwell-iccrg-bbr-congestion-control-00. */
#include "congestion.h"
#include "traffic.h"

#define CUBIC_C		0.4
#define CUBIC_BETA	0.7
#define CUBIC_PACING	1.25
#define CUBIC_LEAST	2

#define BBR_STARTUP_GAIN	2.885
#define BBR_WINDOW_GAIN		2
#define BBR_LEAST		4
#define BBR_FLAT_ROUNDS		3
#define BBR_PHASES		8
#define BBR_RTT_LIFE		(10 * SEC)
#define BBR_PROBE_RTT		(200 * MSEC)

static void cubic_grow(struct congestion *c, const struct delivery *d)
{
	struct cubic *cubic = &c->cubic;
	double knee, time, target;

	if (!cubic->threshold) {
		c->window += d->acked;
		return;
	}
	knee = cbrt((cubic->peak - cubic->threshold) / CUBIC_C);
	time = (d->when + d->srtt - cubic->epoch) / SEC - knee;
	target = fmin(CUBIC_C * time * time * time + cubic->peak, 1.5 * c->window);
	cubic->reno += 3 * (1 - CUBIC_BETA) / (1 + CUBIC_BETA) * d->acked / c->window;
	c->window += fmax(target - c->window, 0) * d->acked / c->window;
	c->window = fmax(c->window, cubic->reno);
}

static void cubic_acked(struct congestion *c, const struct delivery *d)
{
	if (d->sent > c->cubic.recovery && !d->limited)
		cubic_grow(c, d);
	c->pace = CUBIC_PACING * c->window / d->srtt;
}

/* Signals from one window count as one. */
static void cubic_signalled(struct congestion *c, double sent, double when, bool lost)
{
	struct cubic *cubic = &c->cubic;

	(void)lost;
	if (sent <= cubic->recovery)
		return;
	cubic->peak = c->window * (c->window < cubic->peak ? (1 + CUBIC_BETA) / 2 : 1);
	c->window = fmax(CUBIC_BETA * c->window, CUBIC_LEAST);
	cubic->threshold = c->window;
	cubic->reno = c->window;
	cubic->epoch = when;
	cubic->recovery = when;
}

static double bbr_rate(const struct bbr *bbr)
{
	double rate = 0;

	for (int i = 0; i < BBR_ROUNDS; i++)
		rate = fmax(rate, bbr->rates[i]);
	return rate;
}

static double bbr_pacing_gain(const struct bbr *bbr)
{
	switch (bbr->mode) {
	case STARTUP:
		return BBR_STARTUP_GAIN;
	case DRAIN:
		return 1 / BBR_STARTUP_GAIN;
	case PROBE_BW:
		return bbr->phase == 0 ? 1.25 : bbr->phase == 1 ? 0.75 : 1;
	default:
		return 1;
	}
}

static void bbr_measure(struct bbr *bbr, const struct delivery *d)
{
	double before = bbr_rate(bbr), *rate;

	if (d->limited && d->rate < before)
		return;
	if (d->new_round)
		bbr->rates[++bbr->round % BBR_ROUNDS] = 0;
	rate = &bbr->rates[bbr->round % BBR_ROUNDS];
	*rate = fmax(*rate, d->rate);
	if (!d->new_round || d->limited || bbr->flat_rounds >= BBR_FLAT_ROUNDS)
		return;
	if (bbr_rate(bbr) >= 1.25 * bbr->full_rate) {
		bbr->full_rate = bbr_rate(bbr);
		bbr->flat_rounds = 0;
	} else {
		bbr->flat_rounds++;
	}
}

static bool bbr_phase_is_over(const struct bbr *bbr, const struct delivery *d, double bdp)
{
	bool lasted = d->when - bbr->phase_at > bbr->min_rtt;

	if (bbr->phase == 0)
		return lasted && (bbr->lost || d->in_flight + d->acked >= 1.25 * bdp);
	return lasted || (bbr->phase == 1 && d->in_flight <= bdp);
}

static void bbr_change_mode(struct bbr *bbr, const struct delivery *d, double bdp)
{
	bool full = bbr->flat_rounds >= BBR_FLAT_ROUNDS;

	if (bbr->mode == PROBE_RTT && d->when > bbr->probe_until)
		bbr->mode = full ? DRAIN : STARTUP;
	if (bbr->mode == STARTUP && full)
		bbr->mode = DRAIN;
	if (bbr->mode == DRAIN && d->in_flight <= fmax(bdp, BBR_LEAST)) {
		bbr->mode = PROBE_BW;
		bbr->phase = (2 + (int)(uniform() * (BBR_PHASES - 1))) % BBR_PHASES;
		bbr->phase_at = d->when;
	} else if (bbr->mode == PROBE_BW && bbr_phase_is_over(bbr, d, bdp)) {
		bbr->phase = (bbr->phase + 1) % BBR_PHASES;
		bbr->phase_at = d->when;
	}
	bbr->lost = false;
}

static void bbr_acked(struct congestion *c, const struct delivery *d)
{
	struct bbr *bbr = &c->bbr;
	bool stale = bbr->min_rtt && d->when - bbr->min_rtt_at > BBR_RTT_LIFE;
	double bdp, pace, most;

	if (!bbr->min_rtt || d->rtt < bbr->min_rtt || stale) {
		bbr->min_rtt = d->rtt;
		bbr->min_rtt_at = d->when;
	}
	if (stale) {
		bbr->mode = PROBE_RTT;
		bbr->probe_until = d->when + d->srtt + BBR_PROBE_RTT;
	}
	bbr_measure(bbr, d);
	bdp = bbr_rate(bbr) * bbr->min_rtt;
	bbr_change_mode(bbr, d, bdp);

	pace = bbr_pacing_gain(bbr) * bbr_rate(bbr);
	if (bbr->mode == STARTUP)
		pace = fmax(pace, c->pace ?: BBR_STARTUP_GAIN * INITIAL_WINDOW / d->srtt);
	c->pace = pace;
	most = bdp * (bbr->mode <= DRAIN ? BBR_STARTUP_GAIN : BBR_WINDOW_GAIN) + BBR_LEAST;
	if (bbr->mode == STARTUP)
		most = fmax(most, c->window);
	c->window = fmin(c->window + d->acked, bbr->mode == PROBE_RTT ? BBR_LEAST : most);
}

/* It takes no notice of a mark, and of a loss only until more is acknowledged. */
static void bbr_signalled(struct congestion *c, double sent, double when, bool lost)
{
	(void)sent;
	(void)when;
	c->bbr.lost |= lost;
	c->window = fmax(c->window - lost, BBR_LEAST);
}

void congestion_init(struct congestion *c, const char *name)
{
	static const struct algorithm algorithms[] = {
		{ "cubic", cubic_acked, cubic_signalled },
		{ "bbr", bbr_acked, bbr_signalled },
		{ }
	};

	*c = (struct congestion){ .algorithm = algorithms, .window = INITIAL_WINDOW };
	while (c->algorithm->name && strcmp(c->algorithm->name, name))
		c->algorithm++;
	if (!c->algorithm->name)
		errx(2, "quic has cc=cubic or cc=bbr");
}
