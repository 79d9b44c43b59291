// SPDX-License-Identifier: GPL-2.0
/* The fading rate, against the rate that is fed to it. */
#include "unit.h"
#include "../../core/base/average.h"

#define MONTH_NS	(30 * 86400ULL * NSEC_PER_SEC)
#define MEMORY_NS	(500 * NSEC_PER_MSEC)

TEST(a_steady_rate_is_read_however_it_is_cut)
{
	static const u64 gaps_ns[] = { 10000, 1000000, 20000000, 100000000, 500000000 };
	static const u64 rates[] = { 100000, 125000000, PDRR_MAX_RATE };

	for (int i = 0; i < ARRAY_SIZE(gaps_ns) * ARRAY_SIZE(rates); i++) {
		u64 gap_ns = gaps_ns[i / ARRAY_SIZE(rates)], rate = rates[i % ARRAY_SIZE(rates)];
		struct pdrr_average avg = {};

		/* Whole bytes are too coarse for this one. */
		if (pdrr_bytes_in(rate, gap_ns) < 100)
			continue;
		for (u64 ns = 0; ns < 5 * NSEC_PER_SEC; ns += gap_ns)
			pdrr_average_add(&avg, pdrr_bytes_in(rate, gap_ns), MEMORY_NS,
					 MONTH_NS + ns);
		EXPECT(avg.rate > 0.97 * rate && avg.rate < 1.03 * rate);
	}
}

TEST(a_known_rate_counts_at_once_and_not_twice)
{
	struct pdrr_average avg = {};

	pdrr_average_raise(&avg, 1000000, MEMORY_NS, MONTH_NS);
	EXPECT_EQ(pdrr_average_read(&avg, MEMORY_NS, MONTH_NS), 1000000);
	for (int i = 1; i < 30; i++) {
		pdrr_average_add(&avg, 100000, MEMORY_NS, MONTH_NS + i * NSEC_PER_SEC / 10);
		EXPECT(avg.rate > 999000 && avg.rate < 1001000);
	}
	EXPECT_EQ(pdrr_average_read(&avg, MEMORY_NS, 2 * MONTH_NS), 0);
}
