// SPDX-License-Identifier: GPL-2.0
/* Queues on one link, with timers that are late and CPUs that race. */
#include "../../core/mq/share.c"
#include "unit.h"

#define QUEUES	64
#define MTU	1514
#define MBIT	125000ULL
#define MS	NSEC_PER_MSEC
#define START	NSEC_PER_SEC

static const u64 rates[] = { 2 * MBIT, 20 * MBIT, 200 * MBIT, 2000 * MBIT, 20000 * MBIT };

static struct queue {
	struct pdrr_share share;
	u32 flows, len;
	u8 lane;
	u64 gap_ns;	/* between arrivals; 0: always backlogged */
	u64 arrival_ns;	/* of its next packet */
	u64 timer_ns;
	u64 sent, worst_ns;
	bool running;
} queues[QUEUES];

static struct pdrr_shared_link link;
static u64 now, rate, sent, wire_ns;
static int count;

static void start(u64 link_rate, int n)
{
	memset(queues, 0, sizeof(queues));
	memset(&link, 0, sizeof(link));
	now = START;
	rate = link_rate;
	count = n;
	sent = 0;
	wire_ns = 0;
	unit_other_cpu = NULL;
	for (int i = 0; i < n; i++) {
		queues[i] = (struct queue){ .flows = 1, .len = MTU, .arrival_ns = now };
		queues[i].share.link = &link;
		pdrr_share_set(&queues[i].share, rate, true, MTU, now);
	}
}

static u64 ns_for(u64 bytes)
{
	return bytes * NSEC_PER_SEC / rate;
}

static u64 next_event(const struct queue *q)
{
	return max(q->timer_ns, q->arrival_ns);
}

/* Tries to send one packet.  The delay ends when a wire that is 2% faster takes it. */
static void serve(struct queue *q)
{
	struct pdrr_share *s = &q->share;
	bool due;

	q->running = true;
	if (pdrr_share_covers(s, q->lane, now) ||
	    pdrr_share_ask(s, q->lane, q->lane ? 0 : q->flows * PDRR_SHARE_FLOW, now)) {
		wire_ns = max(wire_ns, now);
		q->worst_ns = max(q->worst_ns, wire_ns - q->arrival_ns);
		wire_ns += ns_for(q->len) * 0.98;
		q->sent += q->len;
		sent += q->len;
		q->arrival_ns += q->gap_ns;
		due = pdrr_share_send(s, q->lane ? 0 : q->len, ns_for(q->len));
		if (due || (q->arrival_ns > now && s->weight))
			pdrr_share_settle(s, q->arrival_ns > now);
	} else {
		q->timer_ns = (s->wake_ns | (PDRR_SHAPER_GRAIN_NS - 1)) + unit_between(1, 10000);
	}
	q->running = false;
}

static void race(void)
{
	struct queue *q = &queues[unit_between(0, count - 1)];

	if (!q->running && q->arrival_ns <= now && !unit_between(0, 15))
		serve(q);
}

/* Returns the bytes sent, as a share of what the link can carry. */
static double run(u64 ns)
{
	u64 end = now + ns, before = sent;

	for (;;) {
		struct queue *first = queues;

		for (int i = 1; i < count; i++)
			if (next_event(&queues[i]) < next_event(first))
				first = &queues[i];
		now = min(max(now, next_event(first)), end);
		if (now == end)
			return (double)ns_for(sent - before) / ns;
		serve(first);
	}
}

/* A tenth of a second, or as long as @packets take. */
static u64 time_for(int packets)
{
	return max_t(u64, 100 * MS, ns_for(packets * MTU));
}

static void warm_up(void)
{
	run(time_for(200));
	sent = 0;
	for (int i = 0; i < count; i++) {
		queues[i].sent = 0;
		queues[i].worst_ns = 0;
	}
}

TEST(any_number_of_queues_keep_to_the_rate_even_in_races)
{
	for (int r = 0; r < ARRAY_SIZE(rates); r++) {
		for (int n = 1; n <= QUEUES; n *= 4) {
			start(rates[r], n);
			unit_other_cpu = race;
			for (int i = 0; i < 3; i++)
				EXPECT_NEAR(run(time_for(500)), 1, 0.01);
		}
	}
}

TEST(queues_that_end_a_silence_together_do_not_make_it_up)
{
	for (int i = 0; i < 500; i++) {
		start(200 * MBIT, 4);
		unit_other_cpu = race;
		EXPECT_NEAR(run(10 * MS), 1, 0.1);
	}
}

TEST(every_flow_gets_the_same_in_whichever_queue)
{
	static const int flows[] = { 1, 15, 2, 100, 1, 7 };

	for (int r = 0; r < 2 * ARRAY_SIZE(rates); r++) {
		start(rates[r / 2], ARRAY_SIZE(flows));
		unit_other_cpu = r % 2 ? race : NULL;
		for (int i = 0; i < count; i++)
			queues[i].flows = flows[i];
		queues[2].len = 300;
		warm_up();
		run(2 * time_for(10000));
		for (int i = 0; i < count; i++)
			EXPECT_NEAR(queues[i].sent / flows[i], sent / 126, 0.03);
	}
}

TEST(what_one_queue_leaves_goes_to_the_others)
{
	for (int r = 0; r < ARRAY_SIZE(rates); r++) {
		start(rates[r], 3);
		queues[0].flows = 50;
		queues[0].gap_ns = 5 * ns_for(MTU);
		EXPECT_NEAR(run(time_for(2000)), 1, 0.01);
		EXPECT_NEAR(queues[0].sent, 0.2 * sent, 0.02);
		EXPECT_NEAR(queues[1].sent, 0.4 * sent, 0.05);
	}
}

TEST(a_queue_that_its_driver_has_stopped_holds_nobody_up_and_saves_nothing)
{
	for (int r = 0; r < ARRAY_SIZE(rates); r++) {
		start(rates[r], 3);
		queues[0].flows = 4;
		queues[1].flows = 3;
		warm_up();
		queues[0].timer_ns = now + time_for(2000);
		EXPECT_NEAR(run(time_for(2000)), 1, 0.01);
		EXPECT_NEAR(queues[1].sent, 3 * queues[2].sent, 0.1);
		sent = 0;
		run(time_for(2000));
		EXPECT_NEAR(queues[0].sent, sent / 2, 0.03);
	}
}

/* If the round got ahead of every tag, no queue would wait, and the busiest would win. */
static double drift(void)
{
	double sum = 0;

	for (int i = 0; i < count; i++) {
		struct pdrr_share *s = &queues[i].share;

		sum += (double)(s64)(s->tag - atomic64_read(&link.round)) * s->weight;
	}
	return sum / atomic64_read(&link.weight) / BIT(TAG_SHIFT);
}

TEST(the_round_stays_the_mean_of_the_tags_while_a_queue_comes_and_goes)
{
	for (int r = 0; r < ARRAY_SIZE(rates); r++) {
		start(rates[r], 3);
		queues[0].flows = 8;
		queues[1].flows = 7;
		queues[2].gap_ns = ns_for(20 * MTU);
		run(time_for(5000));
		EXPECT_RANGE(drift(), -MTU / 8, MTU / 8);
	}
}

TEST(a_queue_that_is_left_alone_is_owed_nothing)
{
	for (int r = 0; r < ARRAY_SIZE(rates); r++) {
		start(rates[r], 2);
		queues[1].timer_ns = now + time_for(200);
		pdrr_share_ask(&queues[1].share, PDRR_LANE_NONE, PDRR_SHARE_FLOW, now);
		run(time_for(200));
		queues[1].arrival_ns = U64_MAX;
		pdrr_share_settle(&queues[1].share, true);
		run(time_for(200));
		EXPECT_RANGE(drift(), -MTU / 8, MTU / 8);
	}
}

TEST(a_call_waits_for_a_packet_on_the_wire_and_little_more)
{
	for (int r = 0; r < ARRAY_SIZE(rates); r++) {
		start(rates[r], 16);
		queues[0].lane = PDRR_LANE_SMALL;
		queues[0].len = 200;
		queues[0].gap_ns = ns_for(7 * MTU) + 99991;
		warm_up();
		run(time_for(5000));
		EXPECT_RANGE(queues[0].worst_ns, 0, 2 * ns_for(MTU) + SLACK_NS);
	}
}

TEST(sparse_packets_cannot_starve_another_queue)
{
	for (int r = 0; r < ARRAY_SIZE(rates); r++) {
		start(rates[r], 2);
		queues[0].lane = PDRR_LANE_SMALL;
		queues[0].len = 300;
		EXPECT_NEAR(run(time_for(2000)), 1, 0.01);
		EXPECT_RANGE((double)queues[1].sent / sent, 0.03, 0.1);
	}
}

TEST(the_link_is_written_for_each_batch_and_not_for_each_packet)
{
	for (int load = 50; load <= 150; load += 50) {
		start(100000 * MBIT, 4);
		for (int i = 0; i < count; i++)
			queues[i].gap_ns = ns_for(MTU * count * 100) / load;
		unit_atomic_writes = 0;
		run(20 * MS);
		EXPECT_RANGE(unit_atomic_writes, 1, 10 * 20 * MS / PDRR_SHARE_BATCH_NS);
	}
}

TEST(a_queue_that_is_told_of_a_higher_rate_last_does_not_stall_the_others)
{
	struct pdrr_share *first = &queues[0].share, *last = &queues[1].share;

	start(MBIT / 100, 2);
	pdrr_share_set(first, 1000 * MBIT, true, MTU, now);
	serve(&queues[1]);
	EXPECT_EQ(queues[1].sent, MTU);
	pdrr_share_set(last, 1000 * MBIT, true, MTU, now);
	EXPECT_EQ(pdrr_share_ask(first, PDRR_LANE_SPARSE, 0, now + MS), true);
}

TEST(silence_is_the_time_that_no_queue_uses)
{
	for (int r = 0; r < ARRAY_SIZE(rates); r++) {
		u64 ns;

		start(rates[r], 4);
		ns = time_for(2000);
		for (int i = 0; i < count; i++)
			queues[i].gap_ns = ns_for(10 * MTU) + i;
		run(ns);
		EXPECT_NEAR(pdrr_share_silence(&queues[0].share, now) - START, 0.6 * ns, 0.02);
	}
}

TEST(an_idle_queue_sees_the_fair_rate_and_the_flows_of_the_others)
{
	struct pdrr_share *idle = &queues[0].share;
	u64 before;

	start(20 * MBIT, 3);
	queues[0].arrival_ns = U64_MAX;
	queues[1].flows = 4;
	warm_up();
	pdrr_share_look(idle, now);
	before = idle->seen_round;
	run(NSEC_PER_SEC);
	pdrr_share_look(idle, now);
	EXPECT_EQ(idle->seen_flows, 5);
	EXPECT_NEAR(idle->seen_round - before, 4 * MBIT, 0.01);
}
