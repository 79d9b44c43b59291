// SPDX-License-Identifier: GPL-2.0
/* The round trip is timed on our clock alone, so its rise above its minimum is the sum of
 * the two queues.  The far clock tells how much of that is on the way down.  Neither queue
 * can be negative, and whatever would make one so is taken for an error of that clock and
 * corrected.  So its drift and its steps vanish whenever the link is clear.
 *
 * A pause at the far end looks like a queue on the way up.  Until a trip has been prompt,
 * the base may hold one too, and the way down is judged by the far clock alone.
 */
#include "path.h"

/* A fall below the base is reported as a negative queue, which fades in this time. */
#define FADE		(100 * MSEC)
/* A far clock may be fast or slow by one part in this many. */
#define SKEW		100
/* While pauses hide its error, so slow a rise of the delay is taken for its drift. */
#define DRIFT		5000

static const __s64 known_ticks[] = { 1, 1 * MSEC, 4 * MSEC, 10 * MSEC };

static __s64 far_time(const struct path *path, const struct trip *trip, __s64 tick)
{
	return (__u32)(trip->clock - path->first.clock) * tick;
}

/* The far end read its clock at some time during each of the two trips. */
static bool tick_fits(const struct path *path, const struct trip *trip, __s64 tick)
{
	__s64 longest = trip->back - path->first.sent, slack = tick + longest / SKEW;
	__s64 passed = far_time(path, trip, tick);

	return passed >= trip->sent - path->first.back - slack && passed <= longest + slack;
}

/* Returns false if the clock has jumped, or ticks at no known rate. */
static bool learn_tick(struct path *path, const struct trip *trip)
{
	__s64 found = 0;

	if (path->tick)
		return tick_fits(path, trip, path->tick);
	for (size_t i = 0; i < ARRAY_SIZE(known_ticks); i++) {
		if (!tick_fits(path, trip, known_ticks[i]))
			continue;
		if (found)
			return true;
		found = known_ticks[i];
	}
	/* A clock that stands still fits the slowest tick for a while. */
	if (trip->clock != path->first.clock)
		path->tick = found;
	return found;
}

static void add_falls(struct path *path, __s64 queue[DIRECTIONS], __s64 elapsed)
{
	for (int dir = 0; dir < DIRECTIONS; dir++) {
		path->fallen[dir] = path->fallen[dir] * FADE / (FADE + elapsed);
		path->fallen[dir] += most(-queue[dir], 0);
		queue[dir] = most(queue[dir], 0) - path->fallen[dir];
	}
}

/* A base that a pause has lengthened falls with no news of the link. */
static __s64 rise_above_base(struct path *path, const struct trip *trip, __s64 link)
{
	__s64 rtt = trip->back - trip->sent, trusted = most(rtt - link, 0), rise;

	if (!path->heard)
		path->base = trusted;
	if (!path->firm) {
		path->firm = trip->pause <= PROMPT;
		path->base = least(path->base, path->firm ? trusted : rtt);
	}
	rise = rtt - path->base;
	path->base = least(path->base, rtt);
	return rise;
}

static void split(struct path *path, const struct trip *trip, __s64 rise, __s64 elapsed,
		  __s64 queue[DIRECTIONS])
{
	__s64 seen = path->first_down + trip->back - path->first.back -
		     far_time(path, trip, path->tick);
	bool paused = trip->pause > PROMPT;
	__s64 down = most(seen - paused * elapsed / DRIFT, least(rise, 0));

	/* Whatever the far clock says, one way is only a part of the round trip. */
	down = least(down, path->firm ? most(rise, 0) : trip->back - trip->sent);
	path->first_down += most(down, 0) - seen;
	queue[UP] = rise - least(down, most(rise, 0));
	/* Nor can the rise bound the error of a coarse clock. */
	queue[DOWN] = down - within(paused * (path->tick - MSEC), 0, most(down, 0));
}

bool path_measure(struct path *path, const struct trip *trip, __s64 queue[DIRECTIONS])
{
	__s64 rtt = trip->back - trip->sent, elapsed = most(trip->back - path->heard, 0);
	__s64 rise = rise_above_base(path, trip, queue[UP] + queue[DOWN]);

	if (!path->heard || !learn_tick(path, trip)) {
		path->first = *trip;
		path->first_down = least(queue[DOWN], rtt - path->base);
		path->tick = 0;
	}
	path->heard = trip->back;
	path->clock = trip->clock;
	if (path->tick) {
		split(path, trip, rise, elapsed, queue);
	} else {
		queue[UP] = rise;
		queue[DOWN] = rise;
	}
	add_falls(path, queue, elapsed);
	return path->tick;
}

/* The far clock is preferred, because a radio link delivers in bunches. */
__s64 path_silence(const struct path *path, const struct trip *trip)
{
	if (!path->heard)
		return trip->back - trip->sent;
	return path->tick ? (__u32)(trip->clock - path->clock) * path->tick :
			    most(trip->back - path->heard, 0);
}

void path_rebase(struct path *path, enum direction dir, __s64 delay)
{
	path->base += delay;
	if (dir == DOWN)
		path->first_down -= delay;
}
