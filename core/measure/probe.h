/* SPDX-License-Identifier: GPL-2.0 */
/* A link's capacity, where no setting and no card gives it: what leaves the qdisc while that is
 * never empty.  A measurement goes stale, so it is certain only just after the link has
 * been full, and it rises to whatever is sent.
 */
#ifndef _PDRR_PROBE_H
#define _PDRR_PROBE_H

#include "../base/base.h"

struct pdrr_probe {
	u64 start_ns;	/* of the period that is being measured */
	u64 sent;	/* by then */
	u64 rate;	/* the result; 0 before the first */
	u64 certain_ns;	/* until then, a full link has shown the capacity to be right */
	bool needed;
};

bool pdrr_probe_tick(struct pdrr_probe *p, const struct pdrr_link *link, u64 total_sent, bool busy,
		     u64 now);

static inline bool pdrr_probe_is_certain(const struct pdrr_probe *p, u64 now)
{
	return !p->needed || now < p->certain_ns;
}

#endif
