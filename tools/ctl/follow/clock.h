/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel stamps packets with the wall clock, which may be set at any time. */
#ifndef _PDRR_FOLLOW_CLOCK_H
#define _PDRR_FOLLOW_CLOCK_H

#include <time.h>

#include "base.h"

#define CLOCK_STEP	(2 * MSEC)

struct clock {
	__s64 now;
	__s64 epoch;	/* the wall clock less ours */
	__s64 stepped;	/* when that was last seen to change */
};

static inline __s64 read_clock(clockid_t id)
{
	struct timespec time;

	clock_gettime(id, &time);
	return time.tv_sec * SEC + time.tv_nsec / 1000;
}

/* The epoch changes only by steps, so its small errors are not followed. */
static inline void clock_advance(struct clock *clock)
{
	__s64 wall = read_clock(CLOCK_REALTIME);

	clock->now = read_clock(CLOCK_MONOTONIC);
	if (distance(wall - clock->now, clock->epoch) > CLOCK_STEP) {
		clock->epoch = wall - clock->now;
		clock->stepped = clock->now;
	}
}

/* A stamp on our clock, or 0 if it may be from before a step. */
static inline __s64 clock_convert(const struct clock *clock, __s64 sec, __s64 usec)
{
	return clock->stepped == clock->now ? 0 : sec * SEC + usec - clock->epoch;
}

#endif
