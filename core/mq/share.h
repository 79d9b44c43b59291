/* SPDX-License-Identifier: GPL-2.0 */
/* One link, shared without a lock by the schedulers of several transmit queues.
 *
 * The link has a clock, like the shaper's, from which a queue leases time in batches.
 * So the queues together keep to the rate however the demand is split, and however
 * fast packets come, the clock's cache line is written only a few times a batch.
 *
 * Who gets the next lease is decided as in fair queueing.  A queue's weight is its number
 * of bulk flows, and its tag is what each of them has sent.  The link's round is the
 * weighted mean of the tags, and a queue that is ahead of it waits.  So all queues have
 * one fair rate.  Packets that ask in a lane are not counted, and may have the clock early.
 *
 * Races can only blur the round, never the clock.  If they leave every queue waiting,
 * the clock falls behind, and the first queue to see that moves the round on.
 */
#ifndef _PDRR_SHARE_H
#define _PDRR_SHARE_H

#include <linux/atomic.h>

#include "../packet/cb.h"
#include "../sched/shaper.h"

/* The link's time in one lease */
#define PDRR_SHARE_BATCH_NS	(2 * PDRR_SHAPER_GRAIN_NS)
/* The weight of one flow */
#define PDRR_SHARE_FLOW		256
#define PDRR_SHARE_MAX_FLOWS	BIT(18)

struct pdrr_shared_link {
	atomic64_t free_ns;
	atomic64_t round;	/* in the unit of the tags */
	atomic64_t weight;	/* of the queues that hold bulk */
	atomic64_t silence_ns;	/* without the present one */
};

/* One queue's part.  It starts zeroed, but for the link. */
struct pdrr_share {
	s64 credit_ns;	/* leased, and not yet used */
	u64 expiry_ns;	/* of the lease */
	u32 bulk;	/* bytes that the tag does not count yet */
	u32 weight;	/* as the link knows it */
	bool has_turn;	/* the lease is good for bulk too */
	u8 losses;	/* how often a lane has been refused since the last lease */
	u8 lane;	/* no better lane has been told to wait... */
	u64 wake_ns;	/* ...until this time */

	u64 tag;	/* bytes for each flow, in fixed point */
	u64 waiting_ns;	/* since when it has been due a lease; or 0 */
	u64 seen_ns;
	u64 seen_round;	/* the link's, then, in bytes */
	u64 seen_silence_ns;
	u32 seen_flows;	/* the bulk flows in other queues */

	u32 mtu;
	u32 batch;	/* bytes */
	s64 packet_ns;	/* of a full-size packet */
	u64 rate;
	bool shaping;
	struct pdrr_shared_link *link;
};

void pdrr_share_set(struct pdrr_share *s, u64 rate, bool shaping, u32 mtu, u64 now);
bool pdrr_share_ask(struct pdrr_share *s, u8 lane, u32 weight, u64 now);
void pdrr_share_settle(struct pdrr_share *s, bool empty);
void __pdrr_share_look(struct pdrr_share *s, u64 now);
u64 pdrr_share_paid(const struct pdrr_share *s);
u64 pdrr_share_quiet(const struct pdrr_share *s, u64 now);

/* Whether a packet in @lane may go without asking. */
static inline bool pdrr_share_covers(const struct pdrr_share *s, u8 lane, u64 now)
{
	return s->credit_ns > 0 && now < s->expiry_ns && (lane || s->has_turn);
}

/* Whether asking would be in vain. */
static inline bool pdrr_share_holds(const struct pdrr_share *s, u8 lane, u64 now)
{
	return now < s->wake_ns && lane <= s->lane;
}

/* Counts a packet that took @ns, and @bulk bytes.  Returns whether it is time to settle. */
static inline bool pdrr_share_send(struct pdrr_share *s, u64 bulk, u64 ns)
{
	s->credit_ns -= ns;
	s->bulk = min_t(u64, s->bulk + bulk, U32_MAX);
	return s->credit_ns <= 0;
}

/* Brings what the queue has seen of the link up to date, to within a batch. */
static inline void pdrr_share_look(struct pdrr_share *s, u64 now)
{
	if (now - s->seen_ns >= PDRR_SHARE_BATCH_NS)
		__pdrr_share_look(s, now);
}

static inline u64 pdrr_share_silence(const struct pdrr_share *s, u64 now)
{
	return atomic64_read(&s->link->silence_ns) + pdrr_share_quiet(s, now);
}

#endif
