// SPDX-License-Identifier: GPL-2.0
/* One download fills the link only at the top of its sawtooth, so a link that was full
 * lately and is still busy counts as the bottleneck.  And a link that has room is not
 * yet proof of a bottleneck elsewhere: only lasting transfers that fail to fill it are.
 */
#include "recent.h"

/* The link is full while less than this part of what is sent goes unused. */
#define UNUSED_PART	10
#define SAWTOOTH_NS	(10ULL * NSEC_PER_SEC)

/* Transfers count from a part of the capacity or from a rate, if they last so many seconds. */
#define TRANSFER_PART	10
#define TRANSFER_RATE	125000
#define TRANSFER_SECONDS 2

static bool is_full(const struct pdrr_gauges *g, u64 capacity, u64 unused)
{
	return capacity && unused * UNUSED_PART < g->sent;
}

static bool was_full(const struct pdrr_recent *r, u64 now)
{
	return now < r->full_until_ns;
}

/* Returns the length of the second that it ends, or 0.  A delay of a kind of packet that
 * was not sent in it is forgotten.
 */
static u64 end_second(struct pdrr_counters *counters, const struct pdrr_round_counts *counts,
		      u64 idle_ns, u64 now)
{
	u32 sent[2] = { counts->sent - counts->priority, counts->priority };
	struct pdrr_recent *r = &counters->recent;
	bool idle = idle_ns >= NSEC_PER_SEC;
	u64 ns = now - r->start_ns;
	int i;

	if (ns < NSEC_PER_SEC && !idle)
		return 0;
	for (i = 0; i < ARRAY_SIZE(sent); i++) {
		if (idle || sent[i] == r->sent[i])
			counters->delay[i] = 0;
		r->sent[i] = sent[i];
	}
	r->peak_ns = idle ? 0 : counters->peak_ns;
	r->start_ns = now;
	counters->peak_ns = 0;
	return ns;
}

static void judge_transfers(struct pdrr_sched *q, u64 ns)
{
	u64 least = min_t(u64, div_u64(q->link.capacity, TRANSFER_PART), TRANSFER_RATE);
	struct pdrr_transfers *t = &q->transfers;

	t->seconds = pdrr_per_second(t->bytes, ns) > least ?
		     min(t->seconds + 1, TRANSFER_SECONDS) : 0;
	t->bytes = 0;
}

void pdrr_recent_tick(struct pdrr_sched *q, struct pdrr_class *cl, u64 now)
{
	/* A ceiling leaves the link silent, yet the queue forms here. */
	bool held = q->memory && q->token.wake_ns != U64_MAX;
	u64 ns;

	q->counters.recent.full = is_full(&q->gauges, q->link.capacity, held ? 0 : q->gauges.spare);
	if (q->counters.recent.full)
		q->counters.recent.full_until_ns = now + SAWTOOTH_NS;
	ns = end_second(&q->counters, &q->total, q->memory ? 0 : pdrr_shaper_quiet(&q->shaper, now),
			now);
	if (ns)
		judge_transfers(q, ns);
	if (!q->classes)
		return;

	cl->counters.recent.full = is_full(&cl->gauges, cl->capacity, cl->gate.unused);
	if (cl->counters.recent.full)
		cl->counters.recent.full_until_ns = now + SAWTOOTH_NS;
	end_second(&cl->counters, &cl->round.counts,
		   pdrr_round_memory(&cl->round) ? 0 : now - cl->last_ns, now);
}

bool pdrr_recent_is_bottleneck(const struct pdrr_recent *r, const struct pdrr_gauges *g,
			       u64 capacity, u64 now)
{
	return r->full || (was_full(r, now) && 2 * g->sent > capacity);
}

bool pdrr_recent_is_elsewhere(const struct pdrr_sched *q, u64 now)
{
	return q->transfers.seconds == TRANSFER_SECONDS && q->gauges.sent &&
	       !was_full(&q->counters.recent, now);
}
