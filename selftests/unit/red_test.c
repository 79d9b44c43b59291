// SPDX-License-Identifier: GPL-2.0
/* The average, the curves and the spreading of RED, WRED and RIO. */
#include "unit.h"
#include "../../core/aqm/red.c"

#define MTU	1000
#define TRIALS	400000

static struct pdrr_settings set;
static struct pdrr_link link;
static struct pdrr_red red;

/* 1,000 packets a second, with the classic curves of RIO for 1 and 3. */
static void prepare(u8 aqm)
{
	pdrr_settings_default(&set);
	set.aqm = aqm;
	set.curve1_min = 40 * MTU;
	set.curve1_max = 70 * MTU;
	set.curve1_probability = PDRR_ONE / 50;
	set.curve3_min = 10 * MTU;
	set.curve3_max = 40 * MTU;
	set.curve3_probability = PDRR_ONE / 5;
	link = (struct pdrr_link){ .capacity = 1000 * MTU, .mtu = MTU };
	memset(&red, 0, sizeof(red));
	pdrr_red_set(&red, &set, &link);
}

static enum pdrr_red_verdict judge(u32 green, u32 other, u32 len, u8 precedence)
{
	const u32 backlog[PDRR_PRECEDENCES] = { green, 0, other };

	return pdrr_red_judge(&red, backlog, len, precedence, unit_random());
}

/* The share that does not pass, once the average has reached a standing queue. */
static double hit_rate(u32 green, u32 other, u8 precedence)
{
	int hits = 0;

	for (int n = -20000; n < TRIALS; n++)
		hits += judge(green * MTU, other * MTU, MTU, precedence) != PDRR_RED_PASS && n >= 0;
	return (double)hits / TRIALS;
}

static double spread(double p)
{
	return 2 * p / (1 + p);
}

TEST(the_average_follows_the_queue_with_weight_0_002)
{
	double average = 0;

	prepare(PDRR_AQM_RED);
	for (int n = 0; n < 20000; n++) {
		u32 queue = unit_between(0, n < 10000 ? 100000 : 100);

		if (n % 100 == 0)
			pdrr_red_set(&red, &set, &link);
		average += 0.002 * (queue - average);
		judge(queue / 2, queue - queue / 2, MTU, 1);
		EXPECT_RANGE(pdrr_red_average(&red), average - 1.1, average + 0.1);
	}
}

TEST(the_average_decays_while_the_queue_is_idle)
{
	static const u32 empty[PDRR_PRECEDENCES];

	prepare(PDRR_AQM_RED);
	hit_rate(60, 0, 1);
	pdrr_red_idle(&red, NSEC_PER_SEC);
	pdrr_red_judge(&red, empty, MTU, 1, 0);
	EXPECT_NEAR(pdrr_red_average(&red), 60 * MTU * pow(0.998, 1001), 0.001);
	pdrr_red_idle(&red, U64_MAX);
	EXPECT_EQ(pdrr_red_average(&red), 0);
}

TEST(red_judges_every_precedence_by_curve_1)
{
	prepare(PDRR_AQM_RED);
	EXPECT_EQ(hit_rate(0, 39, 3), 0);
	EXPECT_NEAR(hit_rate(0, 46, 3), spread(0.004), 0.03);
	EXPECT_NEAR(hit_rate(25, 30, 2), spread(0.01), 0.03);
	EXPECT_NEAR(hit_rate(70, 0, 1), spread(0.02), 0.03);
	EXPECT_EQ(hit_rate(71, 0, 1), 1);
	EXPECT_EQ(judge(71 * MTU, 0, MTU, 1), PDRR_RED_DROP);
}

TEST(wred_judges_each_precedence_by_the_whole_queue)
{
	prepare(PDRR_AQM_WRED);
	EXPECT_EQ(hit_rate(5, 20, 1), 0);
	EXPECT_NEAR(hit_rate(5, 20, 3), spread(0.1), 0.02);
	EXPECT_NEAR(hit_rate(5, 50, 1), spread(0.01), 0.03);
	EXPECT_EQ(hit_rate(5, 50, 3), 1);
}

TEST(rio_hides_worse_precedences_from_better_ones)
{
	prepare(PDRR_AQM_RIO);
	EXPECT_EQ(hit_rate(5, 500, 1), 0);
	EXPECT_EQ(hit_rate(5, 500, 2), 0);
	EXPECT_NEAR(hit_rate(55, 500, 1), spread(0.01), 0.03);
	EXPECT_EQ(hit_rate(55, 0, 2), 1);
	EXPECT_NEAR(hit_rate(20, 5, 3), spread(0.1), 0.02);
}

TEST(gaps_between_signals_are_uniform_up_to_1_over_p)
{
	int gaps[12] = {}, gap = 0, signals = 0;

	prepare(PDRR_AQM_WRED);
	hit_rate(0, 25, 3);
	while (judge(0, 25 * MTU, MTU, 3) == PDRR_RED_PASS)
		;
	while (signals < 100000) {
		gap++;
		if (judge(0, 25 * MTU, MTU, 3) == PDRR_RED_SIGNAL) {
			gaps[min(gap, 11)]++;
			signals++;
			gap = 0;
		}
	}
	for (gap = 1; gap <= 10; gap++)
		EXPECT_NEAR(gaps[gap], 10000, 0.04);
	/* The average is rounded down, so p is a hair under 0.1. */
	EXPECT_RANGE(gaps[11], 0, 20);
}

TEST(byte_mode_scales_the_probability_with_the_length)
{
	for (int mode = 0; mode <= 1; mode++) {
		double hits[2] = {};

		prepare(PDRR_AQM_RED);
		set.byte_mode = mode;
		pdrr_red_set(&red, &set, &link);
		for (int n = 0; n < 5 * TRIALS; n++) {
			bool large = unit_random() & 1;

			hits[large] += judge(65 * MTU, 0, large ? MTU : MTU / 4, 1);
		}
		EXPECT_NEAR(hits[1] / hits[0], mode ? 4 : 1, 0.05);
	}
}

static void expect_curve(int i, u64 low, u64 high, u64 probability)
{
	struct pdrr_settings in_force = {};

	EXPECT(!pdrr_red_check(&set, &link));
	pdrr_red_set(&red, &set, &link);
	pdrr_red_report(&red, &in_force);
	EXPECT_EQ(in_force.value[PDRR_SETTING_CURVE1_MIN + 3 * (i - 1)], low);
	EXPECT_EQ(in_force.value[PDRR_SETTING_CURVE1_MAX + 3 * (i - 1)], high);
	EXPECT_EQ(in_force.value[PDRR_SETTING_CURVE1_PROBABILITY + 3 * (i - 1)], probability);
}

TEST(curves_that_are_not_given_follow_the_rate)
{
	prepare(PDRR_AQM_RIO);
	pdrr_settings_default(&set);
	expect_curve(1, 0, 0, 0);
	set.aqm = PDRR_AQM_RIO;
	link.capacity = 2000 * MTU;
	expect_curve(1, 40 * MTU, 70 * MTU, PDRR_ONE / 50);
	expect_curve(3, 10 * MTU, 40 * MTU, PDRR_ONE / 5);
	EXPECT_EQ(pdrr_red_room(&red), 140 * MTU);
	set.aqm = PDRR_AQM_RED;
	expect_curve(1, 10 * MTU, 30 * MTU, PDRR_ONE / 10);
	expect_curve(3, 0, 0, 0);
	link.capacity = PDRR_MIN_RATE;
	expect_curve(1, 4 * MTU, 12 * MTU, PDRR_ONE / 10);
	link.capacity = 0;
	expect_curve(1, 62500, 187500, PDRR_ONE / 10);
}

TEST(half_a_curve_is_completed_and_a_reversed_one_refused)
{
	prepare(PDRR_AQM_RED);
	set.curve1_max = 0;
	expect_curve(1, 40 * MTU, 120 * MTU, PDRR_ONE / 50);
	set.curve1_min = 0;
	set.curve1_max = 3 * MTU;
	expect_curve(1, MTU, 3 * MTU, PDRR_ONE / 50);
	set.curve3_min = 40 * MTU + 1;
	EXPECT(strstr(pdrr_red_check(&set, &link) ?: "", "curve 3"));
}

TEST(the_extremes_overflow_nothing)
{
	static const u32 full[PDRR_PRECEDENCES] = { U32_MAX, U32_MAX, U32_MAX };

	prepare(PDRR_AQM_RED);
	set.red_weight = PDRR_ONE;
	set.byte_mode = 1;
	set.rtt = 3600 * PDRR_SECOND;
	set.curve1_min = PDRR_MAX_BYTES / 2;
	set.curve1_max = 0;
	set.curve1_probability = PDRR_ONE;
	link = (struct pdrr_link){ .capacity = PDRR_MAX_RATE, .mtu = 64 };
	expect_curve(1, PDRR_MAX_BYTES / 2, PDRR_MAX_BYTES, PDRR_ONE);
	EXPECT_EQ(judge(PDRR_MAX_BYTES, 0, PDRR_MAX_LEN, 1), PDRR_RED_SIGNAL);
	pdrr_red_idle(&red, U64_MAX);
	EXPECT_EQ(pdrr_red_judge(&red, full, 1, 3, U32_MAX), PDRR_RED_DROP);
	EXPECT_EQ(pdrr_red_average(&red), 3ULL * U32_MAX);
	set.curve1_min = PDRR_MAX_BYTES;
	pdrr_red_set(&red, &set, &link);
	EXPECT_EQ(judge(PDRR_MAX_BYTES, 0, 1, 1), PDRR_RED_PASS);
}
