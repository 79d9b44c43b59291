// SPDX-License-Identifier: GPL-2.0
/* The controller of "pdrrctl follow": alone, and with its sensor on a model of a link. */
#include "follow_link.h"

#define NO_READING	(-1)

static struct control alone;
static __s64 alone_now;

static void start_alone(double min, double max)
{
	alone_now = SEC;
	control_start(&alone, UP, min * MBIT, max * MBIT, alone_now);
}

/* @busy is the shaper's share of the time. */
static struct decision feed(double seconds, double busy, int queue_ms)
{
	struct decision last = { };

	for (__s64 end = alone_now + seconds * SEC; alone_now < end;) {
		alone_now += TICK;
		last = control_step(&alone, &(struct sample){
			.now = alone_now, .idle = (1 - busy) * TICK,
			.delay = { queue_ms != NO_READING, queue_ms * MSEC,
				   alone_now - (40 + queue_ms) * MSEC } });
	}
	return last;
}

TEST(the_rate_begins_at_the_geometric_mean)
{
	start_alone(4, 100);
	EXPECT_NEAR(feed(1, 0, NO_READING).rate, 20 * MBIT, 0.000001);
	start_alone(7, 7);
	EXPECT_EQ(feed(5, 1, 0).rate, 7 * MBIT);
}

TEST(only_demand_raises_the_rate_and_only_to_the_maximum)
{
	start_alone(4, 100);
	EXPECT_NEAR(feed(60, 0.5, 0).rate, 20 * MBIT, 0.000001);
	EXPECT_EQ(feed(10, 1, 0).rate, 100 * MBIT);
}

TEST(an_idle_link_keeps_its_rate_whatever_the_delay)
{
	start_alone(4, 100);
	for (int i = 0; i < 600; i++)
		EXPECT_NEAR(feed(0.1, 0.01, unit_between(0, 200)).rate, 20 * MBIT, 0.000001);
}

TEST(after_an_outage_an_idle_link_leaves_the_minimum)
{
	start_alone(4, 100);
	feed(0.5, 1, 0);
	for (int ms = 40; ms < 1500; ms += 40)
		feed(0.05, 1, ms);
	EXPECT_EQ(alone.rate, 4 * MBIT);
	EXPECT_RANGE(feed(10, 0, NO_READING).rate, 12 * MBIT, 20 * MBIT);
}

TEST(with_no_signal_it_says_so_and_goes_to_the_safe_rate)
{
	start_alone(4, 100);
	EXPECT_EQ(feed(0.5, 1, NO_READING).action, ACTION_HOLD);
	EXPECT_EQ(feed(1, 1, NO_READING).action, ACTION_BLIND);
	EXPECT_NEAR(feed(60, 1, NO_READING).rate, 20 * MBIT, 0.000001);
	EXPECT_RANGE(feed(3, 1, 0).rate, 50 * MBIT, 100 * MBIT);
	EXPECT_RANGE(feed(15, 1, NO_READING).rate, 20 * MBIT, 30 * MBIT);
	EXPECT_EQ(feed(2, 0, NO_READING).action, ACTION_HOLD);
}

/* Whether traffic that moves evenly between two rates, under the shaper's, shows a ceiling. */
static bool shows_a_ceiling(struct ceiling *c, double from, double to, int ticks, double rate)
{
	bool reached = false;

	for (int i = 1; i <= ticks; i++) {
		double offered = from + (to - from) * i / ticks;

		alone_now += TICK;
		reached |= ceiling_is_reached(c, offered, rate, offered / rate, alone_now);
	}
	return reached;
}

TEST(transfers_that_back_off_and_recover_show_no_ceiling)
{
	struct ceiling c = { };

	EXPECT_EQ(shows_a_ceiling(&c, 20, 20, 10, 20), false);
	EXPECT_EQ(shows_a_ceiling(&c, 36, 36, 10, 36), false);
	EXPECT_EQ(shows_a_ceiling(&c, 36, 30, 10, 37), false);
	EXPECT_EQ(shows_a_ceiling(&c, 30, 34, 20, 38), false);
	EXPECT_EQ(shows_a_ceiling(&c, 34, 34, 10, 38), true);
}

TEST(a_delay_after_a_silence_must_last_as_any_other)
{
	start_alone(4, 100);
	feed(1, 0.5, 0);
	feed(60, 0.5, NO_READING);
	EXPECT_NEAR(feed(0.15, 0.5, 30).rate, 20 * MBIT, 0.000001);
	EXPECT_EQ(feed(0.15, 0.5, 60).action, ACTION_CUT);
}

TEST(a_longer_route_just_after_a_cut_is_not_learnt_as_jitter)
{
	start_alone(4, 100);
	feed(0.5, 1, 0);
	feed(0.1, 1, 10);
	feed(0.05, 1, 0);
	for (int i = 0; i < 60 && alone.action != ACTION_REBASE; i++)
		feed(0.05, 1, 30);
	EXPECT_EQ(alone.action, ACTION_REBASE);
	feed(0.05, 1, 0);
	EXPECT_EQ(feed(0.05, 1, 6).action, ACTION_CUT);
}

TEST(a_silence_is_not_taken_for_a_slow_link)
{
	start_alone(4, 100);
	feed(1, 0.01, 0);
	feed(60, 0, NO_READING);
	feed(0.5, 1, NO_READING);
	EXPECT_EQ(feed(0.1, 1, 20).action, ACTION_CUT);
	EXPECT_NEAR(alone.capacity, 20 * MBIT, 0.02);
}

TEST(one_trip_that_is_read_again_and_again_is_no_longer_route)
{
	struct delay stalled;

	start_alone(4, 100);
	feed(0.5, 1, 0);
	stalled = (struct delay){ true, 900 * MSEC, alone_now };
	alone_now += stalled.queue;
	for (int i = 0; i < 60; i++) {
		struct sample sample = { alone_now += TICK, .delay = stalled };

		EXPECT(control_step(&alone, &sample).action != ACTION_REBASE);
	}
}

static struct sample random_sample(__s64 now)
{
	__s64 wild = 1LL << unit_between(0, 36);

	return (struct sample){
		now, unit_between(0, 2 * TICK) - TICK, unit_between(0, wild),
		unit_between(0, 2 * wild) - wild,
		{ unit_random() % 4, unit_between(0, wild) - wild / 8,
		  now - unit_between(0, wild), unit_random() % 2 },
	};
}

TEST(any_samples_give_the_same_rates_twice_and_within_the_range)
{
	for (int round = 0; round < 100; round++) {
		__u64 min = 1ULL << unit_between(0, 30), max = min + (1ULL << unit_between(0, 36));
		struct control twins[2];
		__s64 now = SEC;

		for (int i = 0; i < 2; i++)
			control_start(&twins[i], round % DIRECTIONS, min, max, now);
		for (int i = 0; i < 1000; i++) {
			struct sample sample;
			__u64 rate;

			now += unit_random() % 50 ? TICK : unit_between(0, 1) * 100 * SEC;
			sample = random_sample(now);
			rate = control_step(&twins[0], &sample).rate;
			EXPECT_RANGE(rate, min, max);
			EXPECT_EQ(control_step(&twins[1], &sample).rate, rate);
		}
	}
}

TEST(a_steady_link_is_filled_with_little_delay)
{
	static const struct { int mbit, rtt_ms, senders; } links[] = {
		{ 10, 40, 4 }, { 100, 40, 4 }, { 20, 10, 4 }, { 20, 100, 4 }, { 20, 40, 1 },
	};

	for (int i = 0; i < DIRECTIONS * ARRAY_SIZE(links); i++) {
		link_start(i % 2, links[i / 2].mbit, 2, 200);
		link_set_rtt(links[i / 2].rtt_ms);
		net.senders = links[i / 2].senders;
		link_run(8);
		link_run(12);
		EXPECT_RANGE(link_use(), 90, 100.1);
		EXPECT_RANGE(link_delay(95), 0, 15);
	}
}

TEST(a_fall_and_a_rise_are_followed)
{
	for (int dir = UP; dir < DIRECTIONS; dir++) {
		link_start(dir, 40, 2, 100);
		link_run(8);
		net.capacity = 10 * MBIT;
		link_run(2);
		link_run(5);
		EXPECT_RANGE(link_delay(100), 0, 30);
		net.capacity = 40 * MBIT;
		link_run(6);
		link_run(2);
		EXPECT_RANGE(link_use(), 85, 100.1);
	}
}

TEST(a_queue_that_was_there_before_the_start_is_drained)
{
	for (int dir = UP; dir < DIRECTIONS; dir++) {
		link_start(dir, 10, 2, 100);
		net.unstamped = true;
		link_run(20);
		link_run(1);
		EXPECT_RANGE(link_delay(50), 300, LONGEST_MS);
		net.unstamped = false;
		link_run(10);
		link_run(5);
		EXPECT_RANGE(link_delay(95), 0, 15);
	}
}

TEST(a_longer_route_is_taken_for_no_queue)
{
	for (int dir = UP; dir < DIRECTIONS; dir++) {
		link_start(dir, 20, 2, 100);
		link_run(8);
		link_set_rtt(70);
		link_run(1.5);
		EXPECT_EQ(net.actions[ACTION_REBASE], 1);
		link_run(10);
		EXPECT_RANGE(net.lowest, 15, 20);
		EXPECT_RANGE(link_delay(95), 0, 15);
	}
}

TEST(one_server_that_grows_slow_does_not_matter)
{
	for (int dir = UP; dir < DIRECTIONS; dir++) {
		link_start(dir, 20, 2, 100);
		link_run(8);
		link_run(0);
		for (int i = 0; i < 100; i++) {
			net.server[1].rtt += 4 * MSEC;
			link_continue(0.1);
		}
		EXPECT_RANGE(net.lowest, 15, 20);
		EXPECT_RANGE(link_use(), 85, 100.1);
	}
}

TEST(clocks_that_drift_or_tick_slowly_do_not_matter)
{
	static const struct { double skew; __s64 tick; } clocks[] = {
		{ 0.001, MSEC }, { -0.001, MSEC }, { 0.0001, 1 }, { 0, 4 * MSEC },
	};

	for (int i = 0; i < DIRECTIONS * ARRAY_SIZE(clocks); i++) {
		link_start(i % 2, 20, 2, 100);
		net.servers = 1;
		net.server[0].skew = clocks[i / 2].skew;
		net.server[0].tick = clocks[i / 2].tick;
		link_run(20);
		link_run(10);
		EXPECT_RANGE(link_use(), 90, 100.1);
		EXPECT_RANGE(link_delay(95), 0, 15);
	}
}

TEST(a_link_that_delivers_in_bunches_is_not_starved)
{
	for (int dir = UP; dir < DIRECTIONS; dir++) {
		link_start(dir, 80, 8, 400);
		net.jitter = 40 * MSEC;
		link_run(10);
		link_run(20);
		EXPECT_RANGE(link_use(), 80, 100.1);
	}
}

TEST(a_link_that_stops_for_a_second_is_soon_full_again)
{
	for (int dir = UP; dir < DIRECTIONS; dir++) {
		link_start(dir, 20, 2, 100);
		link_run(6);
		net.capacity = 0.05 * MBIT;
		link_run(1);
		net.capacity = 20 * MBIT;
		link_run(3);
		EXPECT_RANGE(link_use(), 80, 100.1);
	}
}

TEST(a_delay_that_wanders_by_itself_does_not_ratchet_the_rate_down)
{
	for (int dir = UP; dir < DIRECTIONS; dir++) {
		link_start(dir, 20, 2, 100);
		link_run(5);
		link_run(0);
		for (int i = 0; i < 400; i++) {
			link_set_rtt(unit_between(40, 60));
			link_continue(0.025 * unit_between(1, 6));
		}
		EXPECT_RANGE(link_use(), 80, 100.1);
		EXPECT_RANGE(link_delay(95), 0, 40);
	}
}
