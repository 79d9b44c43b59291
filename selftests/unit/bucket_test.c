// SPDX-License-Identifier: GPL-2.0
/* The token bucket against a 128-bit model. */
#include "unit.h"
#include "../../core/base/bucket.h"

#define MONTH_NS	(30 * 86400ULL * NSEC_PER_SEC)

static const u64 rates[] = { PDRR_MIN_RATE, 1234567, 1000000007, PDRR_MAX_RATE - 1, PDRR_MAX_RATE };

TEST(a_new_bucket_is_full_and_a_live_one_keeps_its_tokens)
{
	struct pdrr_bucket b = {};

	pdrr_bucket_set(&b, 1000, 3000, MONTH_NS);
	pdrr_bucket_level(&b, MONTH_NS);
	EXPECT(pdrr_bucket_spend(&b, 2000, 2000));
	EXPECT(!pdrr_bucket_spend(&b, 1001, 1001));
	pdrr_bucket_set(&b, 2000, 9000, MONTH_NS + NSEC_PER_SEC);
	EXPECT_EQ(pdrr_bucket_level(&b, MONTH_NS + 2 * NSEC_PER_SEC), 4000);
	pdrr_bucket_set(&b, 2000, 1500, MONTH_NS + 2 * NSEC_PER_SEC);
	EXPECT_EQ(b.tokens, 1500);
}

TEST(the_level_is_exact_over_gaps_from_nothing_to_a_year)
{
	for (int i = 0; i < ARRAY_SIZE(rates); i++) {
		const __int128 full = (__int128)PDRR_MAX_BYTES * NSEC_PER_SEC;
		struct pdrr_bucket b = {};
		__int128 model = full;
		u64 now = 0;

		pdrr_bucket_set(&b, rates[i], PDRR_MAX_BYTES, now);
		for (int n = 0; n < 10000; n++) {
			u64 gap = unit_random64() >> unit_between(n % 100 ? 30 : 9, 63);
			u32 len = unit_between(0, b.tokens);

			pdrr_bucket_charge(&b, len);
			model -= (__int128)len * NSEC_PER_SEC;
			model = min(model + (__int128)gap * rates[i], (__int128)full);
			now += gap;
			EXPECT_EQ(pdrr_bucket_level(&b, now), (s64)(model / NSEC_PER_SEC));
		}
	}
}

TEST(frequent_reading_and_setting_lose_nothing)
{
	struct pdrr_bucket b = {};

	pdrr_bucket_set(&b, 1001, 2000, 0);
	pdrr_bucket_charge(&b, 2000);
	for (u64 now = 0; now <= NSEC_PER_SEC; now += 1000) {
		pdrr_bucket_level(&b, now);
		pdrr_bucket_set(&b, 1001, 2000, now);
	}
	EXPECT_EQ(b.tokens, 1001);
}

TEST(the_due_time_is_the_first_nanosecond_with_enough_tokens)
{
	for (int n = 0; n < 10000; n++) {
		u64 now = unit_between(0, 1000), want = unit_between(0, 1500), due;
		struct pdrr_bucket b = {};

		pdrr_bucket_set(&b, rates[n % ARRAY_SIZE(rates)], 3000, 0);
		pdrr_bucket_charge(&b, unit_between(60000, PDRR_MAX_LEN));
		EXPECT(pdrr_bucket_level(&b, now) < 0);
		due = pdrr_bucket_due(&b, want);
		EXPECT(pdrr_bucket_level(&b, due - 1) < (s64)want);
		EXPECT(pdrr_bucket_level(&b, due) >= (s64)want);
		EXPECT_EQ(pdrr_bucket_due(&b, want), due);
	}
}

TEST(a_clock_that_steps_back_earns_nothing)
{
	struct pdrr_bucket b = {};

	pdrr_bucket_set(&b, 1000, 3000, NSEC_PER_SEC);
	pdrr_bucket_charge(&b, 3000);
	EXPECT_EQ(pdrr_bucket_level(&b, 1), 0);
	EXPECT_EQ(pdrr_bucket_level(&b, 2 * NSEC_PER_SEC), 1000);
}
