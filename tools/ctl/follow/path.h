/* SPDX-License-Identifier: GPL-2.0 */
/* The path to one far clock: splitting the rise of its round trip into the two directions. */
#ifndef _PDRR_FOLLOW_PATH_H
#define _PDRR_FOLLOW_PATH_H

#include "base.h"

/* A packet and its answer. */
struct trip {
	__s64 sent;
	__s64 back;
	__u32 clock;	/* the far end's when it answered, in its own ticks */
	__s64 pause;	/* the longest that it may have waited before that */
};

/* A trip is prompt if its pause is too short to matter. */
#define PROMPT		(5 * MSEC)

/* All zeros is a path that has seen nothing. */
struct path {
	__s64 heard;		/* the latest answer */
	__s64 base;		/* the round trip with no queue */
	bool firm;		/* that holds no pause */
	__u32 clock;		/* in the latest answer */
	struct trip first;	/* from which the far clock is counted */
	__s64 first_down;	/* the queue that its answer met */
	__s64 tick;		/* of the far clock; 0: not known yet */
	__s64 fallen[DIRECTIONS];
};

/* @queue brings the link's queues as last read, which a new path takes on trust, and
 * returns those of this trip.  Without a usable clock, both are the whole rise, and the
 * result is false.
 */
bool path_measure(struct path *path, const struct trip *trip, __s64 queue[DIRECTIONS]);
/* For how long the far end may have been silent before this trip's answer. */
__s64 path_silence(const struct path *path, const struct trip *trip);
/* So much of one direction's delay has turned out to be no queue. */
void path_rebase(struct path *path, enum direction dir, __s64 delay);

#endif
