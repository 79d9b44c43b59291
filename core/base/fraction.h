/* SPDX-License-Identifier: GPL-2.0 */
/* Binary fractions from 0 to 1, for the droppers' weights and probabilities. */
#ifndef _PDRR_FRACTION_H
#define _PDRR_FRACTION_H

#include "base.h"

#define PDRR_FRACTION_BITS	31
#define PDRR_WHOLE		((u32)BIT(PDRR_FRACTION_BITS))

/* From billionths, at most PDRR_ONE. */
static inline u32 pdrr_fraction(u64 share)
{
	return div_u64((share << PDRR_FRACTION_BITS) + PDRR_ONE / 2, PDRR_ONE);
}

static inline u64 pdrr_times(u64 value, u32 fraction)
{
	return mul_u64_u32_shr(value, fraction, PDRR_FRACTION_BITS);
}

/* What is left of a moving average after @samples zeroes: (1 - weight)^samples. */
static inline u32 pdrr_decay(u32 weight, u32 samples)
{
	u32 left = PDRR_WHOLE, factor = PDRR_WHOLE - weight;

	for (; samples && left; samples >>= 1) {
		if (samples & 1)
			left = pdrr_times(left, factor);
		factor = pdrr_times(factor, factor);
	}
	return left;
}

#endif
