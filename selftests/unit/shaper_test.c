// SPDX-License-Identifier: GPL-2.0
/* The link's clock, at rates that no guest can reach. */
#include "../../core/sched/shaper.h"
#include "unit.h"

static struct pdrr_shaper shaper;

static void start(u64 rate)
{
	memset(&shaper, 0, sizeof(shaper));
	pdrr_shaper_set(&shaper, rate, true, 0, 0);
}

TEST(the_rate_is_exact_from_8_kbit_to_400_gbit)
{
	for (double rate = PDRR_MIN_RATE; rate < 2 * PDRR_MAX_RATE; rate *= 1.9) {
		u64 now = 0, bytes = 0, whole = fmin(rate, PDRR_MAX_RATE);

		start(whole);
		for (int i = 0; i < 100000; i++) {
			u32 len = unit_between(40, 1514);

			if (pdrr_shaper_holds(&shaper, now))
				now = shaper.free_ns + unit_between(0, PDRR_SHAPER_GRAIN_NS);
			pdrr_shaper_send(&shaper, len, now);
			bytes += len;
		}
		EXPECT_NEAR(bytes * 1e9 / shaper.free_ns, whole, 0.0001);
	}
}

TEST(silence_earns_no_burst_and_a_packet_on_the_wire_is_no_silence)
{
	start(1000000);
	pdrr_shaper_send(&shaper, 1000, 0);
	pdrr_shaper_rest(&shaper);
	EXPECT_EQ(pdrr_shaper_silence(&shaper, 900000), 0);
	pdrr_shaper_wake(&shaper, 5000000);
	EXPECT_EQ(pdrr_shaper_silence(&shaper, 9000000), 4000000);
	pdrr_shaper_send(&shaper, 1000, 5000000);
	EXPECT_EQ(shaper.free_ns, 6000000);
}

TEST(a_stall_is_made_up_for_only_so_far)
{
	int packets = 0;

	start(1000000);
	for (; !pdrr_shaper_holds(&shaper, NSEC_PER_SEC); packets++)
		pdrr_shaper_send(&shaper, 1000, NSEC_PER_SEC);
	EXPECT_EQ(packets, 11);
}

TEST(a_new_rate_applies_to_the_packet_on_the_wire)
{
	start(1000);
	pdrr_shaper_send(&shaper, 1000, 0);
	pdrr_shaper_set(&shaper, 1000000, true, 0, NSEC_PER_SEC / 2);
	EXPECT_EQ(shaper.free_ns, 500500000);
}
