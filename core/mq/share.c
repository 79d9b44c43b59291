// SPDX-License-Identifier: GPL-2.0
/* All that touches the shared link. */
#include "share.h"

#define TAG_SHIFT	12
#define MOST_AHEAD	BIT_ULL(23 + TAG_SHIFT)

/* A queue that loses races, or is stalled, is owed this many turns; or each of its flows is. */
#define OWED_TO_QUEUE	16U
#define OWED_TO_FLOW	2U
/* A queue may be ahead by this much of the link's time, which covers the others' timers. */
#define SLACK_NS	(4 * PDRR_SHARE_BATCH_NS)
/* The link lies idle this long before a queue takes it out of turn.  It makes that up. */
#define PATIENCE_NS	(500 * NSEC_PER_USEC)
/* After a silence the clock starts this early, so that light queues do not wait for each other. */
#define HEAD_START_NS	(2 * PDRR_SHARE_BATCH_NS)
/* Bulk that has waited this many leases goes before other bulk.  It goes before the lanes
 * for one lease in so many, which up to MOST_RIVALS queues share.
 */
#define STARVED		16
#define MOST_RIVALS	256
/* A lane that has been refused this often goes before the others of its kind. */
#define MOST_LOSSES	8
/* A queue with less than one part in this many of the weight has shorter turns. */
#define WHOLE_TURNS	16
/* A queue that loses this many races for the clock sends one packet, and pays afterwards. */
#define LEASE_TRIES	3

/* @rate is 0 if it is unknown.  Time that has been leased stands, unless the rate has risen
 * so far that one packet of before would stall the link.  Each queue sees to that for
 * itself, since it may have sent one after the others were told.
 */
void pdrr_share_set(struct pdrr_share *s, u64 rate, bool shaping, u32 mtu, u64 now)
{
	s64 packet_ns = pdrr_ns_for(mtu, rate), most_ns = packet_ns + PDRR_SHAPER_CATCH_UP_NS;
	s64 left_ns = atomic64_read(&s->link->free_ns) - now;

	if (min(left_ns, s->packet_ns) > most_ns)
		atomic64_add(packet_ns - left_ns, &s->link->free_ns);
	s->rate = rate;
	s->shaping = shaping;
	s->mtu = mtu;
	s->packet_ns = packet_ns;
	s->batch = pdrr_bytes_in(rate ?: PDRR_MAX_RATE, PDRR_SHARE_BATCH_NS);
	s->wake_ns = 0;
}

/* How far the queue is ahead of the round. */
static s64 ahead_of_round(struct pdrr_share *s)
{
	u32 flows = DIV_ROUND_UP(s->weight, PDRR_SHARE_FLOW);
	u32 turns = flows ? max(OWED_TO_QUEUE / flows, OWED_TO_FLOW) : 0;
	s64 most_behind = min_t(u64, (u64)turns * (s->mtu + s->batch) << TAG_SHIFT, MOST_AHEAD);
	u64 round = atomic64_read(&s->link->round);
	s64 ahead = clamp_t(s64, s->tag - round, -most_behind, MOST_AHEAD);

	s->tag = round + ahead;
	return ahead;
}

/* The round is a mean, so it moves with the weights. */
static void set_weight(struct pdrr_share *s, u32 weight)
{
	s64 change = (s64)weight - s->weight, ahead, all;

	if (!change)
		return;
	ahead = ahead_of_round(s);
	all = atomic64_add_return(change, &s->link->weight);
	if (all && ahead)
		atomic64_add(div64_s64(change * ahead, all), &s->link->round);
	s->weight = weight;
}

/* A queue that sends on an old lease has no weight.  Its tag enters the mean when it next has. */
static void count_bulk(struct pdrr_share *s)
{
	u64 bytes = (u64)s->bulk * PDRR_SHARE_FLOW << TAG_SHIFT, all;

	if (!bytes)
		return;
	all = atomic64_read(&s->link->weight);
	s->tag += div_u64(bytes, s->weight ?: PDRR_SHARE_FLOW);
	if (s->weight || !all)
		atomic64_add(div64_u64(bytes, all ?: PDRR_SHARE_FLOW), &s->link->round);
	s->bulk = 0;
}

/* 0 if the queue's bulk has its turn, on a link that is free at @free_ns; else when to look. */
static u64 turn_due(struct pdrr_share *s, u64 free_ns, u64 now)
{
	u64 all = atomic64_read(&s->link->weight), ns = 0;
	s64 ahead = ahead_of_round(s);

	/* Alone, it is the mean.  This mends a round that races or a stall have left too high. */
	if (ahead < 0 && all == s->weight)
		s->tag -= ahead;
	if (ahead > 0)
		ns = pdrr_ns_for(mul_u64_u64_shr(ahead, all, TAG_SHIFT) / PDRR_SHARE_FLOW, s->rate);
	if (ns > SLACK_NS) {
		if (all > s->weight && now < free_ns + PATIENCE_NS) {
			s->waiting_ns = 0;
			return min(max(free_ns + ns - SLACK_NS, now + PDRR_SHARE_BATCH_NS),
				   free_ns + PATIENCE_NS);
		}
		atomic64_add(ahead, &s->link->round);
	}
	s->waiting_ns = s->waiting_ns ?: now;
	return 0;
}

/* The lane that bulk counts as, for how long it has been due a lease. */
static u8 starved_lane(const struct pdrr_share *s, u64 waited_ns)
{
	u64 ns = STARVED * (u64)(s->packet_ns + PDRR_SHARE_BATCH_NS), rivals;

	if (waited_ns <= ns)
		return PDRR_LANE_NONE;
	rivals = div_u64(atomic64_read(&s->link->weight), s->weight);
	if (waited_ns > ns * min_t(u64, rivals, MOST_RIVALS))
		return PDRR_LANE_EXPRESS;
	return s->weight >= PDRR_SHARE_FLOW ? PDRR_LANE_BURST : PDRR_LANE_NONE;
}

/* How early a packet may have the clock: one of the best lane need not wait for bulk. */
static u64 lead_of(struct pdrr_share *s, u8 lane, u64 now)
{
	u32 steps = min_t(u8, lane, PDRR_LANE_SMALL);

	if (!lane && s->waiting_ns)
		steps = starved_lane(s, now - s->waiting_ns);
	/* Queues of one lane race for the clock, and none may lose for long. */
	if (lane && s->losses >= MOST_LOSSES)
		steps++;
	/* Bulk that is ahead of the round gets no lead, or a busy queue would win every tie.
	 * Nor does a queue with less than a flow's weight, whose turn counts for long.
	 */
	if (!steps && (s->weight < PDRR_SHARE_FLOW || ahead_of_round(s) > 0))
		return 0;
	if (!steps)
		return PDRR_SHAPER_GRAIN_NS;
	return steps * div_u64(s->packet_ns + 2 * PDRR_SHARE_BATCH_NS, PDRR_LANE_SMALL);
}

/* How long a lease is: for a queue of little weight, short, so that its turns come often. */
static s64 lease_for(const struct pdrr_share *s, u8 lane)
{
	s64 ns = PDRR_SHARE_BATCH_NS;

	if (!lane)
		ns = div64_u64(ns * WHOLE_TURNS * s->weight, atomic64_read(&s->link->weight));
	return min_t(s64, max3(ns, s->packet_ns, s->credit_ns), PDRR_SHARE_BATCH_NS);
}

/* A link that has a weight makes up for lost time, so this must come before it gets one. */
static void end_silence(struct pdrr_shared_link *link, u64 now)
{
	u64 free_ns = atomic64_read(&link->free_ns);
	s64 ns = now - HEAD_START_NS - free_ns;

	if (ns > 0 && atomic64_cmpxchg(&link->free_ns, free_ns, free_ns + ns) == free_ns)
		atomic64_add(ns, &link->silence_ns);
}

/* Fills the credit up to @ns, unless another queue has moved the clock from @free_ns. */
static bool lease(struct pdrr_share *s, s64 ns, u64 free_ns, u64 now)
{
	u64 start_ns = now - min_t(u64, s->shaping ? PDRR_SHAPER_CATCH_UP_NS : HEAD_START_NS, now);

	/* Without a shaper the clock only measures silence, and must not run away. */
	start_ns = clamp(free_ns, start_ns, s->shaping ? U64_MAX : now + PDRR_SHAPER_CATCH_UP_NS);
	if (atomic64_cmpxchg(&s->link->free_ns, free_ns, start_ns + ns - s->credit_ns) != free_ns)
		return false;
	s->credit_ns = ns;
	return true;
}

/* Asks to send a packet in @lane, and if refused, must ask again at wake_ns.  @weight is
 * zero only if the queue has no bulk.
 */
bool pdrr_share_ask(struct pdrr_share *s, u8 lane, u32 weight, u64 now)
{
	int tries = LEASE_TRIES;
	u64 free_ns, due_ns;

	if (!atomic64_read(&s->link->weight))
		end_silence(s->link, now);
	count_bulk(s);
	set_weight(s, weight);
	do {
		free_ns = atomic64_read(&s->link->free_ns);
		due_ns = lane || !s->shaping ? 0 : turn_due(s, free_ns, now);
		due_ns = due_ns ?: free_ns - min(lead_of(s, lane, now), free_ns);
		if (s->shaping && due_ns > now) {
			s->wake_ns = due_ns;
			s->lane = lane;
			s->losses += lane && s->losses < MOST_LOSSES;
			return false;
		}
	} while (!lease(s, lease_for(s, lane), free_ns, now) && --tries);

	s->wake_ns = 0;
	s->losses = 0;
	/* Where one packet overdraws a lease by much, old ones would add up to a burst.
	 * At an unknown rate, none would ever be used up.
	 */
	s->expiry_ns = U64_MAX;
	if (s->packet_ns > PDRR_SHARE_BATCH_NS || !s->rate)
		s->expiry_ns = now + PDRR_SHARE_BATCH_NS;
	s->has_turn = !lane;
	if (!lane)
		s->waiting_ns = 0;
	return true;
}

/* Pays for what the queue has overdrawn.  Call also when it has become @empty. */
void pdrr_share_settle(struct pdrr_share *s, bool empty)
{
	if (s->credit_ns < 0) {
		atomic64_add(-s->credit_ns, &s->link->free_ns);
		s->credit_ns = 0;
	}
	count_bulk(s);
	if (empty) {
		set_weight(s, 0);
		s->waiting_ns = 0;
	}
}

void __pdrr_share_look(struct pdrr_share *s, u64 now)
{
	u64 others = s->shaping ? atomic64_read(&s->link->weight) - s->weight : 0;

	s->seen_ns = now;
	s->seen_round = atomic64_read(&s->link->round) >> TAG_SHIFT;
	s->seen_silence_ns = atomic64_read(&s->link->silence_ns);
	s->seen_flows = DIV_ROUND_UP(min_t(u64, others, S32_MAX), PDRR_SHARE_FLOW);
}

/* The round, in bytes, by which the queue will have earned all that it has sent. */
u64 pdrr_share_paid(const struct pdrr_share *s)
{
	return max(s->tag >> TAG_SHIFT, s->seen_round) + s->bulk;
}

/* How long the link's present silence has lasted. */
u64 pdrr_share_quiet(const struct pdrr_share *s, u64 now)
{
	u64 free_ns = atomic64_read(&s->link->free_ns) + HEAD_START_NS;

	return now > free_ns && !atomic64_read(&s->link->weight) ? now - free_ns : 0;
}
