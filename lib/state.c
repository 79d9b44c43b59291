// SPDX-License-Identifier: GPL-2.0
/* The states that pdrrstat and "pdrrctl status" report. */
#include "state.h"

const struct state_name state_names[] = {
	[IDLE]		= { "idle", "idle" },
	[SPARE]		= { "spare", "room to spare" },
	[ELSEWHERE]	= { "elsewhere", "bottleneck is elsewhere" },
	[FULL]		= { "full", "full" },
	[OVERLOADED]	= { "overloaded", "overloaded" },
};

/* A gate that is shut on a link with room is a precaution, until it refuses a flow. */
enum state state_of(const struct value *gauges, struct activity activity)
{
	const struct value *admitting = &gauges[TCA_PDRR_STATS_ADMITTING];
	bool full = gauges[TCA_PDRR_STATS_BOTTLENECK].n || activity.signalled;

	if (admitting->present && !admitting->n && (full || activity.refused))
		return OVERLOADED;
	if (!activity.busy)
		return IDLE;
	if (full)
		return FULL;
	return gauges[TCA_PDRR_STATS_BOTTLENECK_ELSEWHERE].n ? ELSEWHERE : SPARE;
}
