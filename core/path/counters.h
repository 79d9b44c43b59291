/* SPDX-License-Identifier: GPL-2.0 */
/* What the qdisc and each class count.  core/schema/statistics.h gives the meanings. */
#ifndef _PDRR_COUNTERS_H
#define _PDRR_COUNTERS_H

#include "../packet/cb.h"

enum pdrr_counter {
	/* Always shown */
	PDRR_COUNT_PROTECTED_FLOWS,
	PDRR_COUNT_FLOOR_FLOWS,
	PDRR_COUNT_FLOOR_RATE,
	PDRR_COUNT_ADMITTED_FLOWS,
	PDRR_COUNT_DEFERRED_PACKETS,
	PDRR_COUNT_REFUSED_PACKETS,
	PDRR_COUNT_WATCHED_PACKETS,
	PDRR_COUNT_DROP_OVERLIMIT,
	PDRR_COUNT_DROP_AQM,
	PDRR_COUNT_DROP_METER,
	PDRR_COUNT_DROP_FILTER,
	PDRR_COUNT_DROP_ACK,
	PDRR_COUNT_ECN_MARKS,

	/* Of a meter, in the order of enum pdrr_color */
	PDRR_COUNT_GREEN_BYTES,
	PDRR_COUNT_YELLOW_BYTES,
	PDRR_COUNT_RED_BYTES,

	/* Of an early dropper */
	PDRR_COUNT_PRECEDENCE1_PACKETS,
	PDRR_COUNT_PRECEDENCE2_PACKETS,
	PDRR_COUNT_PRECEDENCE3_PACKETS,
	PDRR_COUNT_PRECEDENCE1_DROPS,
	PDRR_COUNT_PRECEDENCE2_DROPS,
	PDRR_COUNT_PRECEDENCE3_DROPS,
	PDRR_COUNT_PRECEDENCE1_MARKS,
	PDRR_COUNT_PRECEDENCE2_MARKS,
	PDRR_COUNT_PRECEDENCE3_MARKS,
	PDRR_COUNTERS
};

#define PDRR_DELAY_SHIFT	6

/* For recent.c */
struct pdrr_recent {
	u64 start_ns;	/* of this second */
	u64 peak_ns;	/* of the one before */
	u64 full_until_ns;	/* until then, the link has lately been full */
	u32 sent[2];	/* bulk and priority bytes at the start, cut short */
	bool full;
};

struct pdrr_counters {
	u64 delay[2];	/* moving averages of bulk and of priority, ns << PDRR_DELAY_SHIFT */
	u64 peak_ns;	/* the longest delay in this second */
	u64 count[PDRR_COUNTERS];
	struct pdrr_recent recent;
};

static inline void pdrr_count_delay(struct pdrr_counters *counters, const struct pdrr_cb *cb,
				    u64 now)
{
	u64 *delay = &counters->delay[cb->sparse], ns = now - cb->arrival_ns;

	*delay += ns - (*delay >> PDRR_DELAY_SHIFT);
	if (unlikely(ns > counters->peak_ns))
		counters->peak_ns = ns;
}

#endif
