// SPDX-License-Identifier: GPL-2.0
/* A period with a pause in it can only show that the link is faster than we thought. */
#include "probe.h"

#define PROBE_NS	(50 * NSEC_PER_MSEC)
#define PROBE_PACKETS	16
#define CERTAIN_NS	NSEC_PER_SEC

/* Returns whether it has ended a period, through all of which the link may have been @busy. */
bool pdrr_probe_tick(struct pdrr_probe *p, const struct pdrr_link *link, u64 total_sent, bool busy,
		     u64 now)
{
	u64 sent = total_sent - p->sent, ns = now - p->start_ns, rate, gap;
	bool enough = sent >= PROBE_PACKETS * link->mtu;

	if (ns < PROBE_NS || (busy && !enough))
		return false;
	p->start_ns = now;
	p->sent = total_sent;
	if (busy)
		p->certain_ns = now + max_t(u64, CERTAIN_NS, 2 * ns);

	rate = clamp(pdrr_per_second(sent, ns), PDRR_MIN_RATE, PDRR_MAX_RATE);
	if (busy || (enough && link->capacity && rate > link->capacity)) {
		gap = max(rate, p->rate) - min(rate, p->rate);
		p->rate = gap > p->rate / 4 ? rate : (3 * p->rate + rate) / 4;
	}
	return true;
}
