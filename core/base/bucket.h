/* SPDX-License-Identifier: GPL-2.0 */
/* A token bucket, for the meters and for a class's ceiling.
 *
 * A token is a byte.  The part of a token that an interval leaves over is
 * carried, so the bucket does not drift however often it is read.
 */
#ifndef _PDRR_BUCKET_H
#define _PDRR_BUCKET_H

#include "base.h"

/* Up to this gap, its product with PDRR_MAX_RATE fits in 64 bits. */
#define PDRR_BUCKET_SHORT_NS	BIT(28)
/* A longer silence than these two years earns no more. */
#define PDRR_BUCKET_LONG_SEC	BIT(26)

struct pdrr_bucket {
	u64 rate;	/* bytes/s, at most PDRR_MAX_RATE */
	u64 last_ns;	/* tokens have been earned up to this time */
	s64 tokens;	/* at most depth; below zero in debt */
	u32 carry;	/* billionths of a token */
	u32 depth;	/* zero only before the first pdrr_bucket_set() */
};

/* Moves the clock on and returns the tokens earned, without adding them. */
static inline u64 pdrr_bucket_earn(struct pdrr_bucket *b, u64 now)
{
	u64 gap = now - b->last_ns, rate = b->rate, earned = 0;

	if (unlikely(gap > PDRR_BUCKET_SHORT_NS)) {
		u32 ns, rest;
		u64 sec;

		if (now < b->last_ns)
			return 0;
		sec = div_u64_rem(gap, NSEC_PER_SEC, &ns);
		earned = min_t(u64, sec, PDRR_BUCKET_LONG_SEC) * rate +
			 div_u64_rem(rate, NSEC_PER_SEC, &rest) * ns;
		gap = ns;
		rate = rest;
	}
	b->last_ns = now;
	return earned + div_u64_rem(gap * rate + b->carry, NSEC_PER_SEC, &b->carry);
}

/* Adds @tokens and returns those that spill over. */
static inline u64 pdrr_bucket_pour(struct pdrr_bucket *b, u64 tokens)
{
	u64 kept = min_t(u64, tokens, b->depth - b->tokens);

	b->tokens += kept;
	return tokens - kept;
}

static inline s64 pdrr_bucket_level(struct pdrr_bucket *b, u64 now)
{
	pdrr_bucket_pour(b, pdrr_bucket_earn(b, now));
	if (b->tokens == b->depth)
		b->carry = 0;
	return b->tokens;
}

static inline void pdrr_bucket_charge(struct pdrr_bucket *b, u32 len)
{
	b->tokens -= len;
}

/* Charges @len if the level, as last brought up to date, is at least @need. */
static inline bool pdrr_bucket_spend(struct pdrr_bucket *b, u32 need, u32 len)
{
	if (b->tokens < need)
		return false;
	pdrr_bucket_charge(b, len);
	return true;
}

/* The first time at which the level is @tokens, which is at most the depth.
 * The rate must not be zero.
 */
static inline u64 pdrr_bucket_due(const struct pdrr_bucket *b, s64 tokens)
{
	u64 lack;

	if (tokens <= b->tokens)
		return b->last_ns;
	/* For a debt beyond 8 GiB the answer is early, and the caller asks again. */
	lack = min_t(u64, tokens - b->tokens, BIT_ULL(33)) * NSEC_PER_SEC - b->carry;
	return b->last_ns + div64_u64(lack + b->rate - 1, b->rate);
}

/* A zeroed bucket starts full; a live one keeps what fits of its tokens. */
static inline void pdrr_bucket_set(struct pdrr_bucket *b, u64 rate, u32 depth, u64 now)
{
	pdrr_bucket_pour(b, pdrr_bucket_earn(b, now));
	if (!b->depth || b->tokens > depth)
		b->tokens = depth;
	b->rate = rate;
	b->depth = depth;
}

#endif
