// SPDX-License-Identifier: GPL-2.0
/* Scaling, against the host's 128-bit arithmetic. */
#include "unit.h"

/* Of any length, and often all ones or a power of two. */
static u64 operand(void)
{
	const u64 patterns[] = { U64_MAX, BIT_ULL(63), unit_random64(), unit_random64() };

	return patterns[unit_random() % ARRAY_SIZE(patterns)] >> unit_random() % 64;
}

TEST(scaling_is_exact_for_operands_of_every_length)
{
	for (int n = 0; n < 500000; n++) {
		u64 a = operand(), b = operand(), c = operand() ?: 1;
		__uint128_t exact = (__uint128_t)a * b / c;

		EXPECT(pdrr_scale(a, b, c) == (exact > U64_MAX ? U64_MAX : exact));
	}
}

TEST(a_rate_too_large_for_64_bits_saturates)
{
	EXPECT_EQ(pdrr_per_second(U64_MAX / 2, 1000), U64_MAX);
	EXPECT_EQ(pdrr_per_second(1, 0), U64_MAX);
	EXPECT_EQ(pdrr_per_second(U64_MAX / 2, NSEC_PER_SEC), U64_MAX / 2);
}
