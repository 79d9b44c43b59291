// SPDX-License-Identifier: GPL-2.0
/* CoDel's timing, for a flow that sends a packet each millisecond. */
#include "../../core/aqm/codel.c"
#include "unit.h"

static struct pdrr_codel codel;
static struct pdrr_codel_params params;
static u64 now;

static void start(u64 capacity)
{
	struct pdrr_link link = { .capacity = capacity, .mtu = 1500 };
	struct pdrr_settings set;

	pdrr_settings_default(&set);
	pdrr_codel_set(&params, &set, &link);
	memset(&codel, 0, sizeof(codel));
	now = NSEC_PER_SEC;
}

/* How many of the next @ms packets get @verdict. */
static int count(int ms, bool late, bool last, enum pdrr_codel_verdict verdict)
{
	int n = 0;

	for (; ms--; now += NSEC_PER_MSEC)
		n += pdrr_codel_judge(&codel, &params, now, late, last ? 0 : 15000) == verdict;
	return n;
}

TEST(the_target_is_never_under_one_and_a_half_packets)
{
	start(12500000);
	EXPECT_EQ(params.target_ns, 5e6);
	EXPECT_EQ(params.interval_ns, 100e6);
	start(1000);
	EXPECT_EQ(params.target_ns, 2.25e9);
	EXPECT_EQ(params.interval_ns, 4.5e9);
}

TEST(signals_start_after_an_interval_and_quicken)
{
	start(0);
	EXPECT_EQ(count(100, true, false, PDRR_CODEL_SIGNAL), 0);
	/* At 100, 171, 228, 278, 323 and 364 ms */
	EXPECT_EQ(count(300, true, false, PDRR_CODEL_SIGNAL), 6);
}

TEST(bursts_that_drain_are_left_alone)
{
	start(0);
	for (int i = 0; i < 50; i++) {
		EXPECT_EQ(count(90, true, false, PDRR_CODEL_PASS), 90);
		count(1, false, false, PDRR_CODEL_PASS);
	}
}

TEST(the_rate_outlasts_a_dip_but_not_a_rest)
{
	start(0);
	count(900, true, false, PDRR_CODEL_SIGNAL);
	count(10, false, false, PDRR_CODEL_PASS);
	EXPECT_RANGE(count(100, true, false, PDRR_CODEL_SIGNAL), 4, 6);
	count(2000, false, false, PDRR_CODEL_PASS);
	EXPECT(pdrr_codel_at_rest(&codel, &params, 0));
}

TEST(an_unresponsive_flow_loses_every_late_packet_until_it_pauses)
{
	start(0);
	EXPECT_EQ(count(1100, true, false, PDRR_CODEL_DROP), 0);
	count(200, true, false, PDRR_CODEL_DROP);
	EXPECT_EQ(count(500, true, false, PDRR_CODEL_DROP), 500);
	EXPECT_EQ(count(10, true, true, PDRR_CODEL_PASS), 10);
	count(100, false, false, PDRR_CODEL_PASS);
	EXPECT_EQ(count(500, true, false, PDRR_CODEL_DROP), 0);
}

TEST(a_drop_leaves_enough_to_fill_a_turn)
{
	start(0);
	count(100, true, false, PDRR_CODEL_PASS);
	EXPECT_EQ(pdrr_codel_judge(&codel, &params, now, true, 1000), PDRR_CODEL_MARK);
	count(1500, true, false, PDRR_CODEL_PASS);
	EXPECT_EQ(pdrr_codel_judge(&codel, &params, now, true, 3000), PDRR_CODEL_PASS);
	EXPECT_EQ(pdrr_codel_judge(&codel, &params, now, true, 4500), PDRR_CODEL_DROP);
}

TEST(a_flow_that_is_often_down_to_one_packet_is_not_unresponsive)
{
	start(0);
	for (int i = 0; i < 500; i++) {
		EXPECT_EQ(count(10, true, false, PDRR_CODEL_DROP), 0);
		count(1, true, true, PDRR_CODEL_PASS);
	}
}
