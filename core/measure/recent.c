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

void pdrr_recent_judge(struct pdrr_recent *r, u64 sent, u64 capacity, u64 unused, u64 now)
{
	r->full = capacity && unused * UNUSED_PART < sent;
	if (r->full)
		r->full_until_ns = now + SAWTOOTH_NS;
}

static bool was_full(const struct pdrr_recent *r, u64 now)
{
	return now < r->full_until_ns;
}

/* Returns the length of the second that it ends, or 0.  A delay of a kind of packet that
 * was not sent in it is forgotten.
 */
u64 pdrr_recent_tick(struct pdrr_recent *r, const struct pdrr_round_counts *counts, u64 idle_ns,
		     u64 now)
{
	u32 sent[2] = { counts->sent - counts->priority, counts->priority };
	bool idle = idle_ns >= NSEC_PER_SEC;
	u64 ns = now - r->start_ns;
	int i;

	if (ns < NSEC_PER_SEC && !idle)
		return 0;
	for (i = 0; i < ARRAY_SIZE(sent); i++) {
		if (idle || sent[i] == r->sent[i])
			r->delay[i] = 0;
		r->sent[i] = sent[i];
	}
	r->last_peak_ns = idle ? 0 : r->peak_ns;
	r->start_ns = now;
	r->peak_ns = 0;
	return ns;
}

bool pdrr_recent_is_bottleneck(const struct pdrr_recent *r, const struct pdrr_gauges *g,
			       u64 capacity, u64 now)
{
	return r->full || (was_full(r, now) && 2 * g->sent > capacity);
}

/* Ends a second of @ns. */
void pdrr_transfers_judge(struct pdrr_transfers *t, u64 capacity, u64 ns)
{
	u64 least = min_t(u64, div_u64(capacity, TRANSFER_PART), TRANSFER_RATE);

	t->seconds = pdrr_per_second(t->bytes, ns) > least ?
		     min(t->seconds + 1, TRANSFER_SECONDS) : 0;
	t->bytes = 0;
}

bool pdrr_transfers_are_held_elsewhere(const struct pdrr_transfers *t, const struct pdrr_recent *r,
				       u64 now)
{
	return t->seconds == TRANSFER_SECONDS && !was_full(r, now);
}
