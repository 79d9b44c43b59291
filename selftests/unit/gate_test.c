// SPDX-License-Identifier: GPL-2.0
/* The gate of a link of 1,000,000 bytes a second, with room for 70% of that. */
#include "../../core/sched/gate.c"
#include "unit.h"

#define CAPACITY	1000000
#define TICK_NS		(10 * NSEC_PER_MSEC)

static struct pdrr_gate gate;
static u64 now;

static void start(u64 min_fair)
{
	memset(&gate, 0, sizeof(gate));
	pdrr_gate_set(&gate, CAPACITY, PDRR_ONE / 10 * 7, min_fair, 1500);
	now = NSEC_PER_SEC;
}

/* Admitted flows send @load for @ms, and @firsts first packets of 1000 bytes ask each tick. */
static void run(int ms, double load, int firsts)
{
	for (; ms > 0; ms -= 10) {
		pdrr_gate_count(&gate, load * CAPACITY / 100, false);
		for (int i = 0; i < firsts; i++)
			if (pdrr_gate_ask(&gate, true, 1000, now) == PDRR_GATE_OPEN)
				pdrr_gate_count(&gate, 1000, false);
		now += TICK_NS;
		pdrr_gate_load_tick(&gate, TICK_NS, 10 * TICK_NS, now);
	}
}

static enum pdrr_gate_answer ask(bool first)
{
	return pdrr_gate_ask(&gate, first, 100, now);
}

TEST(the_gate_shuts_above_the_load_and_elephants_do_not_count)
{
	start(0);
	pdrr_gate_count(&gate, CAPACITY, true);
	run(1000, 0.69, 0);
	EXPECT_EQ(ask(true), PDRR_GATE_OPEN);
	run(1000, 0.71, 0);
	EXPECT_EQ(ask(true), PDRR_GATE_SHUT);
}

TEST(a_dip_lets_no_waiting_flow_in_but_free_room_does)
{
	int ms = 0;

	start(0);
	run(1000, 0.75, 0);
	for (; ask(false) == PDRR_GATE_SHUT && ms < 2000; ms += 10)
		run(10, 0.5, 0);
	EXPECT_RANGE(ms, 250, 600);
}

TEST(waiting_flows_fill_the_room_and_no_more)
{
	int admitted = 0;

	start(0);
	run(1000, 0.52, 0);
	for (; ask(false) == PDRR_GATE_OPEN && admitted < 100; admitted++)
		pdrr_gate_reserve(&gate, CAPACITY / 20);
	EXPECT_EQ(admitted, 4);
}

TEST(a_flood_of_first_packets_does_not_keep_out_a_second)
{
	start(0);
	run(1000, 0.1, 30);
	EXPECT_EQ(ask(true), PDRR_GATE_SHUT);
	EXPECT_EQ(ask(false), PDRR_GATE_OPEN);
}

TEST(a_burst_makes_new_flows_wait_without_shutting_the_gate)
{
	start(0);
	gate.queued = 3001;
	EXPECT_EQ(ask(true), PDRR_GATE_BUSY);
	gate.queued = 3000;
	EXPECT_EQ(ask(true), PDRR_GATE_OPEN);
}

TEST(a_crowd_turns_bulk_only_as_far_as_the_fair_rate_allows)
{
	int bulk = 0;

	start(PDRR_SHARE | PDRR_ONE / 20);
	while (pdrr_gate_ask_bulk(&gate) && bulk < 500)
		bulk++;
	EXPECT_RANGE(bulk, 19, 20);
	EXPECT_EQ(ask(true), PDRR_GATE_SHUT);
}

TEST(each_exemption_has_its_own_share)
{
	int granted[PDRR_EXEMPTIONS] = {};

	start(0);
	for (int ms = 0; ms < 100000; ms++, now += NSEC_PER_MSEC)
		for (int which = 0; which < PDRR_EXEMPTIONS; which++)
			granted[which] += pdrr_gate_exempt(&gate, which, 100, CAPACITY, now);
	EXPECT_NEAR(granted[PDRR_EXEMPT_CONTROL], 0.02 * CAPACITY, 0.01);
	EXPECT_NEAR(granted[PDRR_EXEMPT_LOOKUP], 0.05 * CAPACITY, 0.01);
}
