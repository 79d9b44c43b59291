// SPDX-License-Identifier: GPL-2.0
/* While a flow's packets are late, signals come interval / sqrt(count) apart and
 * each raises the count.  While they are not, the count falls at the same pace,
 * so a flow that is late again soon resumes near the rate that it needed.
 *
 * A flow that stays late through a long streak of signals is not listening.  It
 * loses every late packet but a few, until an interval passes without a loss.
 */
#include "codel.h"

#define TARGETS_PER_RTT	20
/* About twelve intervals, from rest */
#define UNRESPONSIVE_STREAK	40
/* Such a flow is trimmed at every turn, and must still stay backlogged. */
#define UNRESPONSIVE_KEEP	3

static u64 signal_gap(const struct pdrr_codel *c, const struct pdrr_codel_params *p)
{
	return div_u64(p->interval_ns << 8, int_sqrt((unsigned long)c->count << 16));
}

/* A flow that has had no signal yet must be late for a whole interval to get one. */
static void relax(struct pdrr_codel *c, const struct pdrr_codel_params *p, u64 now)
{
	c->streak = 0;
	if (c->count <= 1) {
		c->count = 0;
	} else if (now >= c->next_ns) {
		u64 gap = signal_gap(c, p), steps = div64_u64(now - c->next_ns, gap) + 1;

		c->count -= min_t(u64, steps, c->count);
		c->next_ns += steps * gap;
	}
}

/* A signal passes over the first of a run of late packets, and drops none with too
 * few bytes @behind it.  The count rises all the same, so that TCP keeps its queue
 * short where a round outlasts the target.
 */
enum pdrr_codel_verdict pdrr_codel_judge(struct pdrr_codel *c, const struct pdrr_codel_params *p,
					 u64 now, bool late, u32 behind)
{
	bool paused = now >= c->next_ns + p->interval_ns, was_late = c->late;

	late = late && behind >= p->tolerated;
	c->late = late;
	if (c->streak == UNRESPONSIVE_STREAK && !paused) {
		if (!late || behind < UNRESPONSIVE_KEEP * p->keep)
			return PDRR_CODEL_PASS;
		c->next_ns = now;
		return PDRR_CODEL_DROP;
	}
	if (!late || c->streak == UNRESPONSIVE_STREAK) {
		relax(c, p, now);
		return PDRR_CODEL_PASS;
	}
	if (!c->count) {
		c->count = 1;
		c->next_ns = now + p->interval_ns;
	}
	if (behind < p->keep)
		c->streak = 0;
	if (now < c->next_ns)
		return PDRR_CODEL_PASS;

	if (c->count < U16_MAX)
		c->count++;
	if (++c->streak == UNRESPONSIVE_STREAK)
		c->next_ns = now;
	else
		c->next_ns = max(c->next_ns + signal_gap(c, p), now);
	if (!was_late)
		return PDRR_CODEL_PASS;
	return behind < p->keep ? PDRR_CODEL_MARK : PDRR_CODEL_SIGNAL;
}

void pdrr_codel_set(struct pdrr_codel_params *p, const struct pdrr_settings *set,
		    const struct pdrr_link *link)
{
	u64 rtt_ns = pdrr_ns(set->rtt);
	u64 asked_ns = pdrr_ns(set->target) ?: div_u64(rtt_ns, TARGETS_PER_RTT);
	u64 target_ns = max(asked_ns, pdrr_ns_for(link->mtu * 3 / 2, link->capacity));

	/* What a slow link adds to the target, it adds to the round trip too. */
	p->interval_ns = max(rtt_ns + target_ns - asked_ns, 2 * target_ns);
	/* Nearly a full-size packet, so that small ones fill a turn */
	p->keep = link->mtu * 3 / 4;
	/* Under ingress a drop has already used the link: a longer queue is the lesser evil. */
	p->tolerated = set->ingress ? 3 * p->keep : 0;
	p->target_ns = set->aqm == PDRR_AQM_CODEL ? target_ns : U64_MAX;
}
