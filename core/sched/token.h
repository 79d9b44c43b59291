/* SPDX-License-Identifier: GPL-2.0 */
/* The round of classes: a timed token, after Lenzini, Mingozzi and Stea.
 *
 * Like deficit round robin, a token visits the classes in turn, and each sends until its
 * credit is spent; what it overdraws is carried.  But the credit is no fixed quantum.
 * A class earns it from two clocks.  One is the bytes that the link has sent, of which
 * its rate is a share.  The other moves once a round, by what the rates have left of
 * the round's target length, divided by the weights present.  So each class gets its
 * rate, and the rest is shared by weight.
 *
 * In the original each class measures for itself how early the token is.  That
 * swings from round to round when weights are equal, so here all share one figure.
 *
 * A tin is a class that stands in for one of cake's.  It has its weight once for each
 * busy flow, and gets that share or its rate, whichever is more.  So marking a flow
 * never costs it its fair share.  Tins' rates may add up to more than the link: they
 * are given out by rank.
 */
#ifndef _PDRR_TOKEN_H
#define _PDRR_TOKEN_H

#include <linux/timerqueue.h>

#include "../base/bucket.h"
#include "../base/rank.h"
#include "../packet/cb.h"

/* Credit is counted in fractions of a byte. */
#define PDRR_CREDIT_SHIFT	8
/* A weight of 1 */
#define PDRR_WEIGHT_SHIFT	8
#define PDRR_WEIGHT_ONE		BIT(PDRR_WEIGHT_SHIFT)

/* Scavengers are the user's classes of weight 0.  Their clock moves only while no other
 * class is present, and they have weights among themselves.
 */
enum pdrr_tier { PDRR_TIER_WEIGHTED, PDRR_TIER_SCAVENGER, PDRR_TIERS };

#define PDRR_TINS	8

struct pdrr_contract {
	u32 share;	/* fraction of the link */
	u32 weight;	/* within its tier, times PDRR_WEIGHT_ONE; not 0 */
	u64 express;	/* bytes/s that go before everything; or 0 */
	u64 ceil;	/* bytes/s; or 0 */
	u32 savings;	/* bytes of credit that it may keep while idle */
	u32 burst;	/* bytes, for either; 0: derived */
	enum pdrr_tier tier;
	u8 tin;		/* its order among the tins, 1 to PDRR_TINS; or 0 */
};

/* A class, as the token sees it.  Starts zeroed. */
struct pdrr_token_class {
	struct pdrr_ring turn;
	s64 credit;	/* bytes << PDRR_CREDIT_SHIFT */
	u64 sent;	/* the two clocks, when it last earned */
	u64 clock;
	u32 share;
	u32 weight;
	u32 savings;
	u32 members;	/* its busy flows or hosts; the owner keeps it */
	u32 advance;	/* a tin's credit from its rate, which its weight has yet to match */
	u16 crowd;	/* the members that its weight now counts for */
	u8 tin;
	u8 tier;	/* enum pdrr_tier */
	u8 lane;	/* enum pdrr_lane */
	u8 wanted;	/* the lane of its next packet */
	bool visited;	/* has earned for this visit, which another may interrupt */
	bool throttled;
	struct pdrr_rank rank;
	struct pdrr_ring lane_node;
	struct pdrr_bucket express;
	struct pdrr_bucket ceil;
	struct timerqueue_node wake;
};

struct pdrr_token {
	struct pdrr_ring *turns;
	struct pdrr_ring *lanes[PDRR_LANE_EXPRESS];
	u64 wake_ns;	/* of the first throttled class; else U64_MAX */
	u64 sent;
	u64 clock[PDRR_TIERS];
	u64 reserved;	/* credit earned by rates in this round */
	u32 mtu;

	u32 listed;
	u64 weights[PDRR_TIERS];	/* of those listed */
	struct pdrr_ring start;	/* a round starts when its turn comes */
	u64 ttrt_ns;
	u32 ttrt;	/* bytes; 0: scaled to the classes listed */
	u32 loan;	/* bytes of saved bursts that the classes may pass on in debt */
	u32 length;	/* this round's target, in bytes */
	u64 round_sent;	/* sent, at its start */
	u8 empty_rounds;	/* rounds in a row in which nothing was sent */
	u64 fictitious;	/* the credit of a backlogged class of weight 1 */
	u32 unsold;	/* the fraction of the link that is left for the tins */
	u32 claims[PDRR_TINS];	/* the shares of those that are listed */
	struct timerqueue_head throttled;
	struct pdrr_ranks ranks;
};

void pdrr_token_init(struct pdrr_token *t);
void pdrr_token_set(struct pdrr_token *t, u64 capacity, u64 ttrt_ns, u32 mtu, u32 unsold);
void pdrr_token_contract(struct pdrr_token *t, struct pdrr_token_class *s,
			 const struct pdrr_contract *c, u64 now);
u32 pdrr_tin_share(const u32 *claims, u32 unsold, u8 tin, enum pdrr_tier tier, u32 share);
void pdrr_token_remove(struct pdrr_token *t, struct pdrr_token_class *s);

/* Tells what a class now holds, and the lane of its next packet. */
void pdrr_token_offer(struct pdrr_token *t, struct pdrr_token_class *s, u32 memory, u8 lane,
		      u64 now);

/* NULL if none may send before wake_ns. */
struct pdrr_token_class *pdrr_token_next(struct pdrr_token *t, u64 now);

/* The chosen class has sent @len; the rest is as for pdrr_token_offer(). */
void pdrr_token_sent(struct pdrr_token *t, struct pdrr_token_class *s, u32 len, u32 memory, u8 lane,
		     u64 now);

/* In bytes; 0 if the class has neither a ceiling nor priority. */
static inline u32 pdrr_token_burst(const struct pdrr_token *t, const struct pdrr_token_class *s)
{
	u32 depth = s->ceil.depth ?: s->express.depth;

	return depth ? depth + t->mtu : 0;
}

/* Some class must hold something. */
static inline struct pdrr_token_class *pdrr_token_longest(struct pdrr_token *t)
{
	return container_of(pdrr_rank_largest(&t->ranks), struct pdrr_token_class, rank);
}

#endif
