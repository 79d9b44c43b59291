// SPDX-License-Identifier: GPL-2.0
/* A class is listed, and so visited, from its first packet until it is empty and out of
 * debt, except while its ceiling holds it back.  Sparse packets do not wait for the
 * visit: they go at once through a lane, on a bounded loan from the class's credit.
 */
#include <linux/string.h>

#include "../base/fraction.h"
#include "token.h"

/* The weighted clock counts bytes << CLOCK_SHIFT for each unit of weight. */
#define CLOCK_SHIFT	24

/* In full-size packets */
#define DEFAULT_VISIT	2
#define LANE_LOAN	2	/* for each step of lane */
#define MAX_DEBT	256
#define BURST_PACKETS	4
#define TIN_ADVANCE	8

/* However the higher tins fill the link, each gets this part of it. */
#define LEAST_TIN_PART	64
/* Keeps a tin's weight within 32 bits. */
#define MOST_CROWD	1024U

#define BURST_NS	(10 * NSEC_PER_MSEC)
/* A frame of video */
#define LOAN_NS		(32 * NSEC_PER_MSEC)
#define MAX_EMPTY_ROUNDS	16
#define WAKE_BATCH	64

void pdrr_token_init(struct pdrr_token *t)
{
	pdrr_ring_append(&t->turns, &t->start);
	timerqueue_init_head(&t->throttled);
	t->wake_ns = U64_MAX;
}

void pdrr_token_set(struct pdrr_token *t, u64 capacity, u64 ttrt_ns, u32 mtu, u32 unsold)
{
	t->unsold = unsold;
	t->ttrt_ns = ttrt_ns;
	t->ttrt = min(pdrr_bytes_in(capacity, ttrt_ns), PDRR_MAX_BYTES);
	t->loan = min(pdrr_bytes_in(capacity, LOAN_NS), PDRR_MAX_BYTES);
	t->mtu = mtu;
}

static s64 packets(const struct pdrr_token *t, u32 n)
{
	return (s64)t->mtu * n << PDRR_CREDIT_SHIFT;
}

static void mark_clocks(const struct pdrr_token *t, struct pdrr_token_class *s)
{
	s->sent = t->sent;
	s->clock = t->clock[s->tier];
}

/* What the @claims of the higher tins leave of one's share.  They take a scavenger's first. */
u32 pdrr_tin_share(const u32 *claims, u32 unsold, u8 tin, enum pdrr_tier tier, u32 share)
{
	u32 least = unsold / LEAST_TIN_PART, left = unsold - PDRR_TINS * least;
	int i;

	if (tier == PDRR_TIER_SCAVENGER)
		left = min(left, share);
	for (i = tin; i < PDRR_TINS; i++)
		left -= min(left, claims[i]);
	return max(min(share, left), least);
}

static u32 tin_share(struct pdrr_token *t, const struct pdrr_token_class *s)
{
	t->claims[s->tin - 1] = s->share;
	return pdrr_tin_share(t->claims, t->unsold, s->tin, s->tier, s->share);
}

/* Returns the part of @weighted that goes beyond what the tin's rate has given it. */
static u64 beyond_rate(const struct pdrr_token *t, struct pdrr_token_class *s, u64 reserved,
		       u64 weighted)
{
	u64 advance = s->advance + reserved, matched = min(weighted, advance);

	s->advance = min3(advance - matched, (u64)packets(t, TIN_ADVANCE), (u64)U32_MAX);
	return weighted - matched;
}

static void set_weight(struct pdrr_token *t, struct pdrr_token_class *s, u32 weight, u8 tier)
{
	if (pdrr_ring_linked(&s->turn)) {
		t->weights[s->tier] -= s->weight;
		t->weights[tier] += weight;
	}
	s->weight = weight;
	s->tier = tier;
}

static void count_crowd(struct pdrr_token *t, struct pdrr_token_class *s)
{
	u32 crowd = clamp(s->members, 1U, MOST_CROWD);

	if (crowd == s->crowd)
		return;
	set_weight(t, s, s->weight / s->crowd * crowd, s->tier);
	s->crowd = crowd;
}

static inline void earn(struct pdrr_token *t, struct pdrr_token_class *s)
{
	u64 reserved = mul_u64_u32_shr(t->sent - s->sent, s->tin ? tin_share(t, s) : s->share,
				       PDRR_FRACTION_BITS - PDRR_CREDIT_SHIFT);
	u64 weighted = mul_u64_u32_shr(t->clock[s->tier] - s->clock, s->weight,
				       CLOCK_SHIFT - PDRR_CREDIT_SHIFT);

	if (s->tin) {
		weighted = beyond_rate(t, s, reserved, weighted);
		count_crowd(t, s);
	}
	t->reserved += reserved;
	s->credit += min(reserved + weighted, BIT_ULL(48));
	mark_clocks(t, s);
}

/* A class earns while it has nothing to send too, and keeps up to @most bytes of that. */
static void save(struct pdrr_token *t, struct pdrr_token_class *s, s64 most)
{
	u64 reserved = t->reserved;
	s64 before = s->credit;

	earn(t, s);
	s->credit = min(s->credit, most << PDRR_CREDIT_SHIFT);
	t->reserved = min(t->reserved, reserved + max(s->credit - before, 0LL));
}

static void rejoin(struct pdrr_token *t, struct pdrr_token_class *s, s64 most)
{
	save(t, s, most);
	pdrr_ring_append(&t->turns, &s->turn);
	t->weights[s->tier] += s->weight;
	t->listed++;
}

static void unlist(struct pdrr_token *t, struct pdrr_token_class *s)
{
	pdrr_ring_switch(t->lanes, &s->lane_node, &s->lane, PDRR_LANE_NONE);
	pdrr_ring_remove(&t->turns, &s->turn);
	t->weights[s->tier] -= s->weight;
	t->listed--;
	s->visited = false;
	if (s->tin)
		t->claims[s->tin - 1] = 0;
}

/* A class's part of the loan is its part of the link.  One that is alone needs none. */
static s64 loan_of(const struct pdrr_token *t, const struct pdrr_token_class *s)
{
	u64 loan = pdrr_times(t->loan, s->share);

	if (t->listed < 2)
		return 0;
	if (s->tier == PDRR_TIER_WEIGHTED || !t->weights[PDRR_TIER_WEIGHTED])
		loan += div64_u64((u64)t->loan * s->weight, t->weights[s->tier]);
	return min_t(s64, loan << PDRR_CREDIT_SHIFT, packets(t, MAX_DEBT / 2));
}

/* The lane that the class has the credit for.  What goes on the loan is a burst. */
static u8 afforded(const struct pdrr_token *t, const struct pdrr_token_class *s)
{
	s64 left = s->credit + packets(t, LANE_LOAN * (s->wanted - PDRR_LANE_BURST));

	if (left > 0)
		return s->wanted;
	return left + loan_of(t, s) > 0 ? PDRR_LANE_BURST : PDRR_LANE_NONE;
}

static noinline void find_lane(struct pdrr_token *t, struct pdrr_token_class *s, u64 now)
{
	u8 lane = s->wanted;

	if (s->express.rate && s->rank.memory && pdrr_bucket_level(&s->express, now) > 0) {
		lane = PDRR_LANE_EXPRESS;
	} else if (lane && afforded(t, s) != lane) {
		earn(t, s);
		lane = afforded(t, s);
	}
	pdrr_ring_switch(t->lanes, &s->lane_node, &s->lane, lane);
}

static inline void choose_lane(struct pdrr_token *t, struct pdrr_token_class *s, u64 now)
{
	if (s->wanted | s->lane || s->express.rate)
		find_lane(t, s, now);
}

void pdrr_token_offer(struct pdrr_token *t, struct pdrr_token_class *s, u32 memory, u8 lane,
		      u64 now)
{
	bool resumes = memory && !s->rank.memory;

	pdrr_rank_set(&t->ranks, &s->rank, memory);
	s->wanted = lane;
	if (!pdrr_ring_linked(&s->turn)) {
		if (s->throttled || !memory)
			return;
		rejoin(t, s, s->savings);
	} else if (resumes) {
		/* While the lanes have all the traffic, no visit comes to unlist a class. */
		save(t, s, s->savings + 2LL * t->length);
	}
	choose_lane(t, s, now);
}

static void find_wake(struct pdrr_token *t)
{
	struct timerqueue_node *first = timerqueue_getnext(&t->throttled);

	t->wake_ns = first ? first->expires : U64_MAX;
}

static void throttle(struct pdrr_token *t, struct pdrr_token_class *s)
{
	unlist(t, s);
	s->throttled = true;
	timerqueue_init(&s->wake);
	s->wake.expires = pdrr_bucket_due(&s->ceil, 0);
	timerqueue_add(&t->throttled, &s->wake);
	find_wake(t);
}

static void unthrottle(struct pdrr_token *t, struct pdrr_token_class *s)
{
	timerqueue_del(&t->throttled, &s->wake);
	find_wake(t);
	s->throttled = false;
}

/* A class earns while it is held back, up to two rounds' worth, and goes on
 * with its visit at once.  Otherwise each pause would cost it a round.
 */
static void release(struct pdrr_token *t, struct pdrr_token_class *s, u64 now)
{
	unthrottle(t, s);
	rejoin(t, s, s->rank.memory ? 2LL * t->length : 0);
	if (s->ceil.rate && pdrr_bucket_level(&s->ceil, now) < 0) {
		throttle(t, s);
		return;
	}
	if (s->credit > 0) {
		t->turns = &s->turn;
		s->visited = true;
	}
	choose_lane(t, s, now);
}

static noinline void release_due(struct pdrr_token *t, u64 now)
{
	int i;

	for (i = 0; i < WAKE_BATCH && t->wake_ns <= now; i++)
		release(t,
			container_of(timerqueue_getnext(&t->throttled), struct pdrr_token_class,
				     wake), now);
}

/* A round is worth at least a quarter of a packet to the average class, and
 * grows while it only pays off debts, so that the token never spins for long.
 */
static noinline void start_round(struct pdrr_token *t)
{
	u8 tier = t->weights[PDRR_TIER_WEIGHTED] ? PDRR_TIER_WEIGHTED : PDRR_TIER_SCAVENGER;
	u64 packet_each = (u64)t->listed * t->mtu, early, step, fictitious;

	if (t->sent != t->round_sent)
		t->empty_rounds = 0;
	else if (t->empty_rounds < MAX_EMPTY_ROUNDS)
		t->empty_rounds++;

	t->length = min(t->ttrt ? max_t(u64, t->ttrt, packet_each / 4) :
				  DEFAULT_VISIT * packet_each, PDRR_MAX_BYTES);
	early = t->length - min_t(u64, t->reserved >> PDRR_CREDIT_SHIFT, t->length);
	step = div64_u64(early << (CLOCK_SHIFT + t->empty_rounds / 2), t->weights[tier]);
	t->clock[tier] += step;
	/* No class gets more than is left of a round, however fast the clock runs. */
	fictitious = early << PDRR_CREDIT_SHIFT;
	if (tier == PDRR_TIER_WEIGHTED)
		fictitious = min(fictitious, step >> (CLOCK_SHIFT - PDRR_CREDIT_SHIFT -
						      PDRR_WEIGHT_SHIFT));
	t->fictitious += fictitious;

	t->reserved = 0;
	t->round_sent = t->sent;
	pdrr_ring_rotate(&t->turns);
}

struct pdrr_token_class *pdrr_token_next(struct pdrr_token *t, u64 now)
{
	if (unlikely(now >= t->wake_ns))
		release_due(t, now);

	for (;;) {
		u8 lane = pdrr_ring_last_used(t->lanes, PDRR_LANE_EXPRESS);
		struct pdrr_token_class *s;

		if (lane)
			return container_of(t->lanes[lane - 1], struct pdrr_token_class, lane_node);
		if (t->turns == &t->start) {
			if (!t->listed)
				return NULL;
			start_round(t);
		}
		s = container_of(t->turns, struct pdrr_token_class, turn);
		if (!s->visited) {
			s->visited = true;
			earn(t, s);
			choose_lane(t, s, now);
		}
		if (s->rank.memory && s->credit > 0)
			return s;

		s->visited = false;
		if (s->rank.memory || s->credit < 0)
			pdrr_ring_rotate(&t->turns);
		else
			unlist(t, s);
	}
}

void pdrr_token_sent(struct pdrr_token *t, struct pdrr_token_class *s, u32 len, u32 memory, u8 lane,
		     u64 now)
{
	t->sent += len;
	s->rank.memory = memory;
	s->wanted = lane;
	if (s->lane)
		t->lanes[s->lane - 1] = s->lane_node.next;
	if (s->lane == PDRR_LANE_EXPRESS)
		pdrr_bucket_charge(&s->express, len);
	else
		s->credit = max(s->credit - ((s64)len << PDRR_CREDIT_SHIFT), -packets(t, MAX_DEBT));

	if (s->ceil.rate) {
		pdrr_bucket_level(&s->ceil, now);
		pdrr_bucket_charge(&s->ceil, len);
		if (s->ceil.tokens < 0) {
			throttle(t, s);
			return;
		}
	}
	choose_lane(t, s, now);
}

/* A bucket lets a packet go while it is not in debt, which adds one to its burst.
 * The default is enough to wait two rounds for the token and lose nothing.
 */
static void set_bucket(const struct pdrr_token *t, struct pdrr_bucket *b, u64 rate, u32 burst,
		       u64 now)
{
	if (!burst)
		burst = min(pdrr_bytes_in(rate, max_t(u64, 2 * t->ttrt_ns, BURST_NS)) +
			    BURST_PACKETS * t->mtu, PDRR_MAX_BYTES);
	if (rate)
		pdrr_bucket_set(b, rate, burst > t->mtu ? burst - t->mtu : 1, now);
	else
		memset(b, 0, sizeof(*b));
}

void pdrr_token_contract(struct pdrr_token *t, struct pdrr_token_class *s,
			 const struct pdrr_contract *c, u64 now)
{
	bool listed = pdrr_ring_linked(&s->turn), new_ceil = c->ceil != s->ceil.rate;

	if (c->weight * s->crowd != s->weight || c->tier != s->tier || c->tin != s->tin ||
	    !s->crowd) {
		if (listed)
			earn(t, s);
		if (listed && s->tin)
			t->claims[s->tin - 1] = 0;
		set_weight(t, s, c->weight, c->tier);
		s->crowd = 1;
		s->tin = c->tin;
		mark_clocks(t, s);
	}
	s->share = c->share;
	s->savings = c->savings;
	set_bucket(t, &s->express, c->express, c->burst, now);
	set_bucket(t, &s->ceil, c->ceil, c->burst, now);
	if (listed)
		choose_lane(t, s, now);
	else if (s->throttled && new_ceil)
		release(t, s, now);
}

/* The class keeps its contract, and may be offered again. */
void pdrr_token_remove(struct pdrr_token *t, struct pdrr_token_class *s)
{
	if (s->throttled)
		unthrottle(t, s);
	else if (pdrr_ring_linked(&s->turn))
		unlist(t, s);
	pdrr_rank_remove(&t->ranks, &s->rank);
	s->rank.memory = 0;
}
