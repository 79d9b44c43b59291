// SPDX-License-Identifier: GPL-2.0
/* Measures the mean and the variance of the offered load, and looks up P_d.
 *
 * Seen over t = -sqrt(N) log2(load), the curves of log2(P_d sqrt(N)) are smooth
 * and nearly alike for every N, so a small table covers them all.
 */
#include <linux/bitops.h>

#include "granularity.h"
#include "granularity_table.h"

#define LOAD_SHIFT	24
#define FULL_LOAD	((u32)BIT(LOAD_SHIFT))
#define MAX_LOAD	64
/* The floor of 1 - 1 / load follows the mean of this many intervals.  The buffer
 * takes the bursts that are shorter.
 */
#define RECENT_INTERVALS	8
/* Fewer samples than this say nothing of the variance. */
#define MIN_SAMPLES	16
#define MIN_WINDOW	100
#define LOG_SHIFT	20

/* log2(@x) << LOG_SHIFT, for @x from 1 to 2^63.  Each squaring yields one bit. */
static s32 log2_fixed(u64 x)
{
	s32 log = fls64(x) - 1;
	int i;

	x = x << (63 - log) >> 32;
	for (i = 0; i < LOG_SHIFT; i++) {
		u32 bit;

		x = x * x >> 31;
		bit = x >> 32;
		x >>= bit;
		log = 2 * log + bit;
	}
	return log;
}

/* 2^(@log / 65536) within 0.3%, by a parabola through the powers of two. */
static u64 exp2_fixed(u32 log)
{
	u64 f = log & 0xffff;

	return (0x10000 + f - (f * (0x10000 - f) * 22500 >> 32)) << (log >> 16) >> 16;
}

/* @a moved towards @b by @part of 65536. */
static s32 between(s32 a, s32 b, u32 part)
{
	return a + (s32)((s64)(b - a) * part >> 16);
}

/* One row's log2(P_d sqrt(N)) at a @column; both are times 65536. */
static s32 row_at(const struct pdrr_loss_row *row, u32 column)
{
	const s16 *cell = &row->log[column >> 16];

	return between(cell[0] * (65536 / PDRR_LOSS_UNIT), cell[1] * (65536 / PDRR_LOSS_UNIT),
		       column & 0xffff);
}

/* 1 - 1 / @load, which any link loses.  Both are times 2^32. */
static u32 overload(u64 load)
{
	return load > BIT_ULL(32) ? U32_MAX - div64_u64(U64_MAX, load) : 0;
}

/* P_d for N = @streams.  It and @load are times 2^32. */
static u32 loss(u32 streams, u64 load)
{
	const struct pdrr_loss_row *row = pdrr_loss_table;
	u32 root = int_sqrt64((u64)streams << 32), part;
	s64 column;
	s32 log;

	if (!load)
		return 0;
	column = (s64)root * ((32 << LOG_SHIFT) - log2_fixed(load)) >> LOG_SHIFT;
	column = column * PDRR_LOSS_STEPS + (PDRR_LOSS_FULL << 16);
	if (column < 0 || column >= (PDRR_LOSS_COLUMNS - 1) << 16)
		return overload(load);

	while (root > row[1].root)
		row++;
	/* Between two rows the curves move evenly in 1 / sqrt(N). */
	part = div64_u64((u64)(root - row[0].root) * row[1].root << 16,
			 (u64)(row[1].root - row[0].root) * root);
	log = between(row_at(row, column), row_at(row + 1, column), part) + (32 << 16);
	if (log < 0)
		return 0;
	return clamp_t(u64, div_u64(exp2_fixed(log) << 16, root), overload(load), U32_MAX);
}

void pdrr_granularity_refresh(struct pdrr_granularity *g)
{
	u64 mean = g->mean >> LOAD_SHIFT;
	u32 p = overload((u64)g->recent << (32 - LOAD_SHIFT));

	if (g->samples >= MIN_SAMPLES) {
		u64 variance = g->square > mean * mean ? g->square - mean * mean : 1;
		/* An overload that has ended lingers in the mean, but is no reason to drop. */
		u64 most = (u64)max(g->recent, FULL_LOAD) << LOAD_SHIFT;

		g->streams = clamp_t(u64, div64_u64(g->mean + variance / 2, variance),
				     1, PDRR_MAX_STREAMS);
		p = max(p, loss(g->streams, min(g->mean, most) >> (2 * LOAD_SHIFT - 32)));
	}
	g->probability = p;
	g->drop = 0;
	if (mean >= g->threshold || g->recent > FULL_LOAD)
		g->drop = min_t(u64, (u64)p * g->scale >> LOAD_SHIFT, U32_MAX);
}

/* Until the window has filled the means are plain ones, so that the silence
 * before the traffic does not pass for variance.
 */
static void add_load(struct pdrr_granularity *g, u64 load)
{
	g->silent = 0;
	g->samples = min(g->samples + 1, g->window);
	g->mean += div_s64((load << LOAD_SHIFT) - g->mean, g->samples);
	g->square += div_s64(load * load - g->square, g->samples);
	g->recent += ((s32)load - (s32)g->recent) / RECENT_INTERVALS;
}

/* A whole window of silence ends the measurement; N stays as last computed. */
static void add_silence(struct pdrr_granularity *g, u64 intervals)
{
	u32 plain, left = 0;

	if (!intervals || !g->samples)
		return;
	if (intervals + g->silent >= g->window) {
		g->samples = 0;
		g->recent = 0;
	} else {
		plain = min_t(u32, intervals, g->window - g->samples);
		left = div_u64((u64)g->samples * pdrr_decay(PDRR_WHOLE / g->window,
							    intervals - plain),
			       g->samples + plain);
		g->samples += plain;
		g->silent += intervals;
		g->recent = pdrr_times(g->recent,
				       pdrr_decay(PDRR_WHOLE / RECENT_INTERVALS, intervals));
	}
	g->mean = pdrr_times(g->mean, left);
	g->square = pdrr_times(g->square, left);
}

void pdrr_granularity_tick(struct pdrr_granularity *g, u64 now, u64 offered_bytes, u64 capacity)
{
	u64 empty = div_u64(now - g->next_ns, g->interval_ns);
	u64 bytes = min(offered_bytes - g->offered, BIT_ULL(48));

	if (bytes && capacity && g->open_ns) {
		u64 rate = pdrr_per_second(bytes, g->open_ns);

		rate = min(rate, MAX_LOAD * capacity);
		add_load(g, pdrr_scale(rate, FULL_LOAD, capacity));
		add_silence(g, empty);
	} else {
		add_silence(g, empty + 1);
	}
	g->offered = offered_bytes;
	/* Traffic fills only part of its first interval, which would pass for variance. */
	g->open_ns = g->samples || (bytes && empty < g->window) ? g->interval_ns : 0;
	g->next_ns += (empty + 1) * g->interval_ns;
	if (g->dropping)
		pdrr_granularity_refresh(g);
}

const char *pdrr_granularity_check(const struct pdrr_settings *set)
{
	u64 window = set->granularity_window;

	if (window && window < MIN_WINDOW * set->granularity_interval)
		return "granularity_window must be at least 100 times granularity_interval";
	return NULL;
}

/* 1 to 10 ms; longer where so few packets fit that a steady flow would look bursty. */
static u64 default_interval(const struct pdrr_link *link)
{
	u64 packet_ns = pdrr_ns_for(link->mtu, link->capacity);

	if (!link->capacity)
		return 10 * NSEC_PER_MSEC;
	return clamp_t(u64, 16 * packet_ns,
		       clamp_t(u64, 1000 * packet_ns, NSEC_PER_MSEC, 10 * NSEC_PER_MSEC),
		       NSEC_PER_SEC);
}

void pdrr_granularity_set(struct pdrr_granularity *g, const struct pdrr_settings *set,
			  const struct pdrr_link *link)
{
	u64 interval_ns = pdrr_ns(set->granularity_interval);
	u64 window_ns = pdrr_ns(set->granularity_window);

	if (!interval_ns)
		interval_ns = min(default_interval(link),
				  div_u64(window_ns ?: U64_MAX, MIN_WINDOW));
	g->interval_ns = interval_ns;
	g->window = max_t(u32, div_u64(window_ns ?: 2ULL * NSEC_PER_SEC, interval_ns), MIN_WINDOW);
	g->samples = min(g->samples, g->window);
	g->streams = g->streams ?: 1;
	g->threshold = pdrr_part(FULL_LOAD, set->granularity_threshold);
	g->scale = pdrr_part(FULL_LOAD, set->granularity_scale);
	g->dropping = set->aqm == PDRR_AQM_GRANULARITY;
	if (g->dropping)
		pdrr_granularity_refresh(g);
}

void pdrr_granularity_report(const struct pdrr_granularity *g, struct pdrr_settings *in_force)
{
	in_force->granularity_interval = g->interval_ns / NSEC_PER_USEC;
	in_force->granularity_window = div_u64((u64)g->window * g->interval_ns, NSEC_PER_USEC);
}
