// SPDX-License-Identifier: GPL-2.0
/* Results as "group.key=value" lines: Mbit/s, milliseconds and per cent. */
#include <linux/if_ether.h>

#include "traffic.h"

#define CLEAN_LOSS	1
#define CLEAN_DELAY	(20 * MSEC)

void count_delay(struct flow *f, double delay)
{
	__u32 us = fmin(fmax(delay / 1e3, 0), 4e9);
	int shift = us < 1024 ? 0 : 22 - __builtin_clz(us);

	f->group->delays[shift * 512 + (us >> shift)]++;
	f->group->delay_sum += delay;
	f->max_delay = fmax(f->max_delay, delay);
}

void add_sample(struct samples *samples, double time)
{
	samples->times = make_room(samples->times, samples->count, sizeof(time));
	samples->times[samples->count++] = time;
}

/* The upper edge of the bucket, so that rounding never flatters. */
static double percentile(const struct group *g, double rank)
{
	int bucket = 0, shift;

	while ((rank -= g->delays[bucket]) > 0)
		bucket++;
	shift = bucket < 1024 ? 0 : bucket / 512 - 1;
	return 1e3 * ldexp(bucket - shift * 512 + 1, shift);
}

static void put(const char *prefix, const char *key, double value)
{
	printf("%s.%s=%.*f\n", prefix, key, value == floor(value) ? 0 : 6, value);
}

static int compare_times(const void *a, const void *b)
{
	return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b);
}

static void put_percentiles(const char *prefix, const char *key, struct samples *samples)
{
	static const int percents[] = { 50, 90, 99 };
	char name[32];

	if (!samples->count)
		return;
	qsort(samples->times, samples->count, sizeof(double), compare_times);
	for (size_t i = 0; i < sizeof(percents) / sizeof(*percents); i++) {
		snprintf(name, sizeof(name), "%s_p%d", key, percents[i]);
		put(prefix, name, samples->times[(samples->count * percents[i] - 1) / 100] / MSEC);
	}
}

static double mbit(const struct group *g, double bytes)
{
	return 8e3 * bytes / (g->opt.until - g->opt.warmup);
}

static double loss(const struct flow *f)
{
	return f->sent ? 100 * ((double)f->sent - f->received) / f->sent : 0;
}

static bool is_clean(const struct flow *f)
{
	return f->sent && loss(f) <= CLEAN_LOSS && f->max_delay <= CLEAN_DELAY;
}

static void report_flow(const char *name, const struct group *g, const struct flow *f)
{
	put(name, "rate", mbit(g, f->bytes));
	if (is_transfer(&g->opt))
		return;
	put(name, "sent", f->sent);
	put(name, "received", f->received);
	put(name, "loss", loss(f));
	if (f->received)
		put(name, "max", f->max_delay / MSEC);
}

static void report_each(const struct group *g)
{
	char name[128];

	for (const struct flow *f = g->flows; f < g->flows + g->count; f++) {
		snprintf(name, sizeof(name), "%s.%u", g->name, f->index + 1);
		report_flow(name, g, f);
		put(name, "start", f->start / SEC);
		if (f->completed) {
			put(name, "fct", (f->completed - f->start) / MSEC);
			put(name, "open", (f->completed - f->accepted) / MSEC);
		}
		if (!is_transfer(&g->opt))
			put(name, "clean", is_clean(f));
	}
}

static void report_shares(const struct group *g)
{
	double count = 0, sum = 0, squares = 0, least = INFINITY, most = 0;

	for (const struct flow *f = g->flows; f < g->flows + g->count; f++) {
		double rate = mbit(g, f->bytes);

		if (!f->active)
			continue;
		count++;
		sum += rate;
		squares += rate * rate;
		least = fmin(least, rate);
		most = fmax(most, rate);
	}
	put(g->name, "flows", count);
	put(g->name, "min_rate", count ? least : 0);
	put(g->name, "max_rate", most);
	put(g->name, "jain", sum ? sum * sum / count / squares : 0);
}

static void report_packets(const struct group *g, const struct flow *all)
{
	int clean = 0, common = 0;

	for (__u32 i = 0; i < g->count; i++)
		clean += is_clean(&g->flows[i]);
	put(g->name, "clean", clean);
	put(g->name, "total_sent", g->total_sent);
	put(g->name, "total_received", g->total_received);
	put(g->name, "wire_rate", mbit(g, all->bytes + ETH_HLEN * g->arrived));
	put(g->name, "pps", g->arrived * SEC / (g->opt.until - g->opt.warmup));
	put(g->name, "reordered", g->reordered);
	if (!all->received)
		return;
	put(g->name, "mean", g->delay_sum / all->received / MSEC);
	put(g->name, "p50", fmin(percentile(g, 0.5 * all->received), all->max_delay) / MSEC);
	put(g->name, "p95", fmin(percentile(g, 0.95 * all->received), all->max_delay) / MSEC);
	put(g->name, "p99", fmin(percentile(g, 0.99 * all->received), all->max_delay) / MSEC);
	for (int tos = 0; tos < 256; tos++) {
		if (g->tos[tos])
			printf("%s.tos.%d=%llu\n", g->name, tos, g->tos[tos]);
		if (g->tos[tos] > g->tos[common])
			common = tos;
	}
	put(g->name, "tos", common);
}

/* The mean time of the transfers that ended between two times, with or without
 * the wait for a connection.
 */
static void report_fct(const struct group *g, const char *key, double from, double to, bool wait)
{
	double sum = 0;
	int count = 0;

	for (const struct flow *f = g->flows; f < g->flows + g->count; f++) {
		if (f->completed > from && f->completed <= to) {
			sum += f->completed - (wait ? f->start : f->accepted);
			count++;
		}
	}
	if (count)
		put(g->name, key, sum / count / MSEC);
}

/* A page is the flows that start together.  One that is unfinished counts with its age. */
static void report_pages(const struct group *g)
{
	struct samples times = { };
	int completed = 0;

	for (const struct flow *f = g->flows; f < g->flows + g->count; f += (int)g->opt.parallel) {
		double end = 0;

		for (int i = 0; i < g->opt.parallel; i++)
			end = fmax(end, f[i].completed ?: INFINITY);
		completed += end < INFINITY;
		add_sample(&times, (end < INFINITY ? end : g->opt.stop) - f->start);
	}
	put(g->name, "completed", completed);
	put_percentiles(g->name, "fct", &times);
}

static void report_frames(struct group *g)
{
	put(g->name, "frames", g->frames);
	if (g->opt.kind == GCC)
		put(g->name, "frame_loss",
		    100.0 * (g->frames - g->frame_delays.count) / fmax(g->frames, 1));
	put_percentiles(g->name, "frame", &g->frame_delays);
}

static void report_transfers(const struct group *g)
{
	double middle = (g->opt.warmup + g->opt.until) / 2, slowest = 0;
	int connected = 0;

	for (const struct flow *f = g->flows; f < g->flows + g->count; f++) {
		connected += !!f->total_received;
		slowest = fmax(slowest, f->completed - f->start);
	}
	put(g->name, "started", g->count);
	put(g->name, "connected", connected);
	put(g->name, "retransmits", g->retransmits);
	if (g->rtt_samples)
		put(g->name, "rtt", g->rtt_sum / g->rtt_samples / MSEC);
	if (!g->opt.bytes)
		return;
	report_pages(g);
	report_fct(g, "fct", 0, INFINITY, true);
	report_fct(g, "open_early", g->opt.warmup, middle, false);
	report_fct(g, "open_late", middle, g->opt.until, false);
	if (slowest)
		put(g->name, "fct_max", slowest / MSEC);
}

void report(struct group *g)
{
	struct flow all = { };

	for (const struct flow *f = g->flows; f < g->flows + g->count; f++) {
		all.sent += f->sent;
		all.received += f->received;
		all.bytes += f->bytes;
		all.max_delay = fmax(all.max_delay, f->max_delay);
	}
	report_flow(g->name, g, &all);
	report_shares(g);
	put(g->name, "ce", g->ce);
	if (is_transfer(&g->opt))
		report_transfers(g);
	else
		report_packets(g, &all);
	if (g->opt.fps)
		report_frames(g);
	if (g->opt.each)
		report_each(g);
}

/* One line of the time series: each group's rate and longest delay. */
void report_step(FILE *file, double when)
{
	struct group *g;

	if (!ftell(file)) {
		fprintf(file, "time");
		for (g = groups; g; g = g->next)
			fprintf(file, " %s.rate %s.max", g->name, g->name);
		fprintf(file, "\n");
	}
	fprintf(file, "%.3f", when / SEC);
	for (g = groups; g; g = g->next) {
		fprintf(file, " %.4f %.3f", 8e3 * g->step_bytes / run.step,
			g->step_delay ? g->step_delay / MSEC : NAN);
		g->step_bytes = 0;
		g->step_delay = 0;
	}
	fprintf(file, "\n");
}
