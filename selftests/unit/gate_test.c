// SPDX-License-Identifier: GPL-2.0
/* The gate and the floors of a link of 1,000,000 bytes a second, with room for 70% of that. */
#include "../../core/sched/floor.c"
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
		gate.load_bytes += load * CAPACITY / 100;
		gate.opening_bytes += firsts * 1000;
		now += TICK_NS;
		pdrr_gate_load_tick(&gate, TICK_NS, 10 * TICK_NS);
		if (now % (10 * TICK_NS) == 0)
			pdrr_gate_fair_tick(&gate, 10 * TICK_NS, CAPACITY, CAPACITY, 0);
	}
}

static u32 ask(bool first)
{
	return pdrr_gate_ask(&gate, first, 0);
}

TEST(the_gate_shuts_above_the_load)
{
	start(0);
	run(1000, 0.69, 0);
	EXPECT_EQ(ask(true), 0);
	run(1000, 0.71, 0);
	EXPECT_EQ(ask(true), PDRR_SHUT_LOAD);
}

TEST(a_dip_lets_no_waiting_flow_in_but_free_room_does)
{
	int ms = 0;

	start(0);
	run(3000, 0.75, 0);
	for (; ask(false) && ms < 2000; ms += 10)
		run(10, 0.65, 0);
	EXPECT_RANGE(ms, 250, 600);
}

TEST(waiting_flows_fill_the_room_and_no_more)
{
	int admitted = 0;

	start(0);
	run(1000, 0.52, 0);
	EXPECT_EQ(pdrr_gate_ask(&gate, false, CAPACITY / 2), PDRR_SHUT_LOAD);
	for (; !pdrr_gate_ask(&gate, false, CAPACITY / 20) && admitted < 100; admitted++)
		pdrr_gate_reserve(&gate, CAPACITY / 20);
	EXPECT_EQ(admitted, 4);
}

TEST(a_flood_of_first_packets_does_not_keep_out_a_second)
{
	start(0);
	run(1000, 0.1, 30);
	EXPECT_EQ(ask(true), PDRR_SHUT_OPENINGS);
	EXPECT_EQ(ask(false), 0);
}

TEST(a_burst_makes_new_flows_wait_without_shutting_the_gate)
{
	start(0);
	gate.queued = 3001;
	EXPECT_EQ(ask(true), PDRR_SHUT_BURST);
	gate.queued = 3000;
	EXPECT_EQ(ask(true), 0);
}

TEST(admissions_are_taken_back_only_for_a_rival_and_from_the_youngest)
{
	int revoked = 0;

	start(0);
	run(1000, 0.9, 0);
	EXPECT(!pdrr_gate_revoke(&gate, CAPACITY / 100, 0));
	pdrr_gate_contest(&gate);
	run(200, 0.9, 0);
	EXPECT(!pdrr_gate_revoke(&gate, CAPACITY / 100, 16));
	while (pdrr_gate_revoke(&gate, CAPACITY / 100, 0) && revoked < 100)
		revoked++;
	EXPECT_RANGE(revoked, 15, 20);
}

/* A flow sends at @rate for @windows of an epoch.  It has no credit unless it is @fair. */
static void flow(struct pdrr_floor *f, int windows, u64 rate, bool fair)
{
	struct pdrr_window w = { .rate = rate, .ns = BIT(PDRR_EPOCH_SHIFT), .epochs = 1 };
	u32 bytes = pdrr_bytes_in(rate, w.ns), shortfall = fair ? 0 : bytes;

	while (windows--) {
		f->lapsed = pdrr_floor_spend(f, bytes, shortfall) < shortfall;
		pdrr_floor_review(f, &gate, &w, true, 1500);
	}
}

TEST(a_floor_is_earned_in_a_second_and_has_headroom)
{
	struct pdrr_floor f = {};

	start(0);
	flow(&f, 6, 300000, true);
	EXPECT(!f.held);
	flow(&f, 2, 300000, true);
	EXPECT_NEAR(pdrr_floor_rate(&f), 300000, 0.02);
	flow(&f, 100, 360000, false);
	EXPECT_NEAR(pdrr_floor_rate(&f), 300000, 0.02);
	EXPECT_EQ(gate.floors, f.rate);
}

TEST(a_floor_follows_its_flow_down_and_rises_only_into_what_is_fair)
{
	struct pdrr_floor f = {};

	start(0);
	flow(&f, 10, 300000, true);
	flow(&f, 60, 100000, false);
	EXPECT_NEAR(pdrr_floor_rate(&f), 100000, 0.02);
	flow(&f, 10, 200000, true);
	EXPECT_NEAR(pdrr_floor_rate(&f), 200000, 0.02);
	flow(&f, 10, 400000, false);
	EXPECT(!f.held && !gate.floors);
}

TEST(floors_stay_within_the_room_and_none_is_over_half_the_link)
{
	struct pdrr_floor f[5] = {};

	start(0);
	flow(&f[0], 20, 510000, true);
	flow(&f[1], 40, 400000, true);
	flow(&f[2], 20, 400000, true);
	flow(&f[3], 10, 200000, true);
	flow(&f[4], 20, 50000, false);
	EXPECT(!f[0].held && f[1].held && !f[2].held && f[3].held && !f[4].held);
	flow(&f[3], 10, 450000, true);
	EXPECT_EQ(gate.floors, gate.room);

	/* With less room the younger gives way. */
	pdrr_gate_set(&gate, CAPACITY, PDRR_ONE / 2, 0, 1500);
	for (int i = 0; i < 20; i++) {
		run(100, 0, 0);
		flow(&f[1], 1, 400000, true);
		flow(&f[3], 1, 300000, true);
	}
	EXPECT(f[1].held && !f[3].held);
}

TEST(a_crowd_turns_bulk_only_as_far_as_the_fair_rate_allows)
{
	int bulk = 0;

	start(PDRR_SHARE | PDRR_ONE / 20);
	while (pdrr_gate_ask_bulk(&gate) && bulk < 500)
		bulk++;
	EXPECT_RANGE(bulk, 19, 20);
	EXPECT_EQ(ask(true), PDRR_SHUT_FAIR);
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
