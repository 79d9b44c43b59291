// SPDX-License-Identifier: GPL-2.0
/* The application on top of TCP or QUIC.  It sends for ever, or so many bytes, or a frame
 * so many times a second, as a broadcast does and a film with its segments.
 */
#include "traffic.h"

static double frame_bytes(const struct options *opt)
{
	return ceil(opt->rate / 8 / opt->fps);
}

static double frame_time(const struct flow *f, double frame)
{
	return f->start + frame * SEC / f->group->opt.fps;
}

/* A nanosecond covers the rounding of frame_time(). */
static double frames_made(const struct flow *f, double when)
{
	return floor((when + 1 - f->start) * f->group->opt.fps / SEC) + 1;
}

/* The bytes that the application has given its connection so far */
double transfer_offered(const struct flow *f, double when)
{
	const struct options *opt = &f->group->opt;

	return opt->fps ? frames_made(f, when) * frame_bytes(opt) : opt->bytes ?: INFINITY;
}

double transfer_next_frame(const struct flow *f, double when)
{
	return f->group->opt.fps ? frame_time(f, frames_made(f, when)) : INFINITY;
}

/* The count of received bytes at which the next frame, or the whole, is complete */
double transfer_next_mark(const struct flow *f)
{
	const struct options *opt = &f->group->opt;

	return opt->fps ? (f->frames_done + 1) * frame_bytes(opt) : opt->bytes ?: INFINITY;
}

static void time_frame(struct flow *f, double when, bool received)
{
	double made = frame_time(f, f->frames_done++);
	struct group *g = f->group;

	if (!in_window(g, made))
		return;
	g->frames += received;
	add_sample(&g->frame_delays, when - made);
}

/* So many more bytes have arrived in order. */
void transfer_advance(struct flow *f, double bytes, double when)
{
	struct group *g = f->group;

	f->total_received += bytes;
	g->step_bytes += bytes;
	if (in_window(g, when))
		f->bytes += bytes;
	if (g->opt.bytes && f->total_received >= g->opt.bytes)
		f->completed = when;
	while (g->opt.fps && f->total_received >= transfer_next_mark(f))
		time_frame(f, when, true);
}

/* A frame that is overdue at the end counts with its age. */
void transfer_end(struct flow *f, double when)
{
	const struct options *opt = &f->group->opt;

	f->active = when > opt->warmup && f->start < opt->until;
	while (opt->fps && frame_time(f, f->frames_done + 1) < when)
		time_frame(f, when, false);
}
