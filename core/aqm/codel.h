/* SPDX-License-Identifier: GPL-2.0 */
/* CoDel, with a drop rate that fades instead of starting afresh, and with a
 * hard limit for flows that do not respond.
 */
#ifndef _PDRR_CODEL_H
#define _PDRR_CODEL_H

#include "../base/base.h"

enum pdrr_codel_verdict {
	PDRR_CODEL_PASS,
	PDRR_CODEL_MARK,	/* if possible, else pass */
	PDRR_CODEL_SIGNAL,	/* mark if possible, else drop */
	PDRR_CODEL_DROP,
};

struct pdrr_codel_params {
	u64 target_ns;	/* U64_MAX under another aqm */
	u64 interval_ns;
	u32 keep;	/* bytes that must stay queued behind a drop */
	u32 tolerated;	/* with fewer behind it, no packet is late */
};

/* Starts zeroed. */
struct pdrr_codel {
	u16 count;	/* sets the signalling rate; 0 at rest */
	u16 streak;	/* signals since the delay was last below the target */
	bool late;	/* the packet before was */
	u64 next_ns;
};

void pdrr_codel_set(struct pdrr_codel_params *p, const struct pdrr_settings *set,
		    const struct pdrr_link *link);
enum pdrr_codel_verdict pdrr_codel_judge(struct pdrr_codel *c, const struct pdrr_codel_params *p,
					 u64 now, bool late, u32 behind);

/* If so, pdrr_codel_judge() would pass the packet and change nothing. */
static inline bool pdrr_codel_at_rest(const struct pdrr_codel *c,
				      const struct pdrr_codel_params *p, u64 delay_ns)
{
	return delay_ns <= p->target_ns && !c->count;
}

#endif
