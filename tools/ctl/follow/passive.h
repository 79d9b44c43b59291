/* SPDX-License-Identifier: GPL-2.0 */
/* The link's delay, from the TCP traffic that crosses it anyway.  The tables are fixed. */
#ifndef _PDRR_FOLLOW_PASSIVE_H
#define _PDRR_FOLLOW_PASSIVE_H

#include "path.h"
#include "segment.h"
#include "witness.h"

#define PASSIVE_TOKENS	4096
#define PASSIVE_FLOWS	256

/* All zeros is a fresh start. */
struct passive {
	/* Segments that wait for their answer */
	struct departure {
		__u32 key : 31;
		__u32 bulk : 1;
		__u32 clock;
		__s64 sent;
	} departures[PASSIVE_TOKENS];
	struct connection {
		__u64 flow;
		bool near;	/* its far end is on this side of the link */
		struct path path;
	} connections[PASSIVE_FLOWS];
	struct panel panels[DIRECTIONS];
};

/* @link is the link's queues as last read. */
void passive_see(struct passive *p, const struct segment *segment, __s64 when,
		 const __s64 link[DIRECTIONS]);
void passive_rebase(struct passive *p, enum direction dir, __s64 delay);

#endif
