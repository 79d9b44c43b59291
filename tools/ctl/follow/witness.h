/* SPDX-License-Identifier: GPL-2.0 */
/* From the delays to many far hosts, the witnesses, to the delay of the link that they share. */
#ifndef _PDRR_FOLLOW_WITNESS_H
#define _PDRR_FOLLOW_WITNESS_H

#include "base.h"

#define WITNESSES	64
/* A reading is the least of at least this many trips. */
#define QUORUM		3

struct witness {
	__u64 host;
	__s64 heard;
	__s64 troubled_since;
	__s64 doubted_until;
	unsigned int trips;	/* in this tick */
	struct delay lowest;	/* of those */
};

/* The witnesses of one direction.  All zeros is an empty panel. */
struct panel {
	struct witness witnesses[WITNESSES];
	/* The latest ticks that had any trips, newest first */
	struct verdict {
		__s64 at;
		unsigned int trips;
		struct delay reading;
	} verdicts[QUORUM];
};

/* A trip that cannot have been held up at the far end may count as several. */
void panel_hear(struct panel *panel, __u64 host, struct delay reading, unsigned int trips,
		__s64 now);
/* Ends the tick. */
struct delay panel_read(struct panel *panel, __s64 now);

#endif
