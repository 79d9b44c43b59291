// SPDX-License-Identifier: GPL-2.0
/* The round of flows, against a model that scans arrays where it uses rings. */
#include "../../core/sched/round.c"
#include "unit.h"

#define FLOWS	12
#define HOSTS	3
#define Q	1500
#define ROOM	256

static struct pdrr_round r;
static struct pdrr_round_counts total;
static struct pdrr_queue queues[FLOWS];
static struct pdrr_group hosts[HOSTS];
static u32 serial;

static void start(void)
{
	memset(&r, 0, sizeof(r));
	memset(&total, 0, sizeof(total));
	memset(queues, 0, sizeof(queues));
	memset(hosts, 0, sizeof(hosts));
	r.quantum = Q;
	r.total = &total;
	pdrr_group_init(&r.top, NULL);
	for (int i = 0; i < HOSTS; i++)
		pdrr_group_init(&hosts[i], &r.top);
	for (int i = 0; i < FLOWS; i++)
		queues[i].member.parent = &r.top;
}

/* A packet carries its serial number as its hash, and its flow as its tag. */
static u32 arrive(int flow, u32 len)
{
	struct sk_buff *skb = calloc(1, sizeof(*skb));
	struct pdrr_cb *cb = pdrr_cb(skb);

	skb->hash = ++serial;
	cb->tag = flow;
	cb->len = len;
	cb->memory = len + 500;
	cb->lane = pdrr_round_lane(&r, &queues[flow], len);
	cb->priority = !!cb->lane;
	pdrr_round_add(&r, &queues[flow], skb);
	return serial;
}

struct sent {
	u32 serial, flow, len;
};

static struct sent consume(struct sk_buff *skb)
{
	struct sent sent = { skb->hash, pdrr_cb(skb)->tag, pdrr_cb(skb)->len };

	free(skb);
	return sent;
}

static struct sent depart(void)
{
	return consume(pdrr_round_send(&r, pdrr_round_next(&r)));
}

static void drain(void)
{
	while (pdrr_round_memory(&r))
		depart();
	EXPECT_EQ(total.active, 0);
	EXPECT_EQ(total.backlogged, 0);
}

/* The model orders flows by tickets: the lowest in the round or in a lane is first. */
static struct model_flow {
	struct model_packet {
		u32 serial, len, lane;
	} packet[ROOM];
	int head, tail, deficit, received;
	u64 turn, lane_node;	/* turn is 0 while off the round */
	bool bulk;
} model[FLOWS];
static u64 ticket, model_lane_bytes, model_held;

static struct model_packet *head(struct model_flow *f)
{
	return &f->packet[f->head % ROOM];
}

static void model_arrive(struct model_flow *f, u32 number, u32 len)
{
	if (!f->turn) {
		f->turn = ++ticket;
		f->deficit = Q;
		f->received = 0;
		f->bulk = false;
	}
	f->received += len;
	f->bulk |= f->received > Q;
	if (f->head == f->tail)
		f->lane_node = ++ticket;
	f->packet[f->tail % ROOM].serial = number;
	f->packet[f->tail % ROOM].len = len;
	f->packet[f->tail++ % ROOM].lane = f->bulk ? 0 : len <= Q / 4 ? 2 : 1;
	model_held++;
}

static struct model_flow *model_sparse(void)
{
	struct model_flow *best = NULL;

	for (struct model_flow *f = model; f < model + FLOWS; f++)
		if (f->head < f->tail && head(f)->lane &&
		    (!best || head(f)->lane > head(best)->lane ||
		     (head(f)->lane == head(best)->lane && f->lane_node < best->lane_node)))
			best = f;
	return best;
}

static struct model_flow *model_turn(void)
{
	for (;;) {
		struct model_flow *first = NULL;

		for (struct model_flow *f = model; f < model + FLOWS; f++)
			if (f->turn && (!first || f->turn < first->turn))
				first = f;
		if (first->head < first->tail && head(first)->len <= first->deficit)
			return first;

		first->turn = ++ticket;
		if (first->head < first->tail) {
			first->deficit += Q;
			first->received = Q;
			first->bulk = true;
		} else if (first->bulk && first->received >= Q) {
			first->deficit = Q;
			first->received = 0;
		} else {
			first->turn = 0;
		}
	}
}

static u32 model_depart(void)
{
	struct model_flow *sparse = model_lane_bytes <= 16 * Q ? model_sparse() : NULL;
	struct model_flow *f = sparse ?: model_turn();
	u32 number = head(f)->serial, len = head(f)->len, lane = head(f)->lane;

	if (sparse)
		model_lane_bytes += len;
	else
		model_lane_bytes -= min_t(u64, model_lane_bytes, 16 * len);
	f->deficit -= len;
	f->head++;
	if (sparse || head(f)->lane != lane)
		f->lane_node = ++ticket;
	if (!--model_held) {
		memset(model, 0, sizeof(model));
		model_lane_bytes = 0;
	}
	return number;
}

static u32 random_len(void)
{
	static const u32 most[] = { 200, 200, Q, Q, Q, 4 * Q };

	return unit_between(40, most[unit_random() % ARRAY_SIZE(most)]);
}

TEST(packets_leave_in_the_order_of_the_model)
{
	u64 in = 0, out = 0;

	start();
	for (int phase = 0; phase < 400 && !unit_failures; phase++) {
		double load = 0.3 + 0.35 * unit_uniform();
		int flows = unit_between(1, FLOWS);

		for (int step = 0; step < 1000 && !unit_failures; step++) {
			int flow = unit_random() % unit_between(1, flows);
			u32 len = phase % 4 ? random_len() : unit_between(40, 300);

			if (unit_uniform() < load && model[flow].tail - model[flow].head < ROOM) {
				model_arrive(&model[flow], arrive(flow, len), len);
				in += len;
			} else if (model_held) {
				EXPECT_EQ(depart().serial, model_depart());
			}
		}
	}
	for (int i = 0; i < FLOWS; i++)
		out += queues[i].backlog;
	EXPECT_EQ(total.sent + out, in);
	drain();
}

TEST(a_new_flow_overtakes_in_the_middle_of_a_turn)
{
	static const int order[] = { 1, 4, 2, 3, 1 };

	start();
	/* Each flow spends its first quantum as a sparse one. */
	for (int flow = 1; flow <= 3; flow++)
		arrive(flow, Q);
	arrive(1, 500);
	arrive(1, 500);
	arrive(1, 1000);
	for (int i = 0; i < 6; i++)
		arrive(2 + i % 2, Q);
	for (int i = 0; i < 4; i++)
		depart();

	EXPECT_EQ(depart().flow, order[0]);
	EXPECT_EQ(queues[1].member.deficit, 500);
	arrive(4, 500);
	for (int i = 1; i < ARRAY_SIZE(order); i++)
		EXPECT_EQ(depart().flow, order[i]);
	depart();
	EXPECT(!pdrr_ring_linked(&queues[4].member.turn));
	drain();
}

/* Flow 0 refills the moment that it is empty, with a packet of @len. */
static double advantage_of(u32 len)
{
	double bytes[3] = {};

	start();
	for (int i = 0; i < 200000; i++) {
		struct sent sent;

		if (!queues[0].head)
			arrive(0, len);
		for (int flow = 1; flow < 3; flow++)
			while (queues[flow].backlog < 3 * Q)
				arrive(flow, Q);
		sent = depart();
		bytes[sent.flow] += sent.len;
	}
	EXPECT_NEAR(total.fictitious, bytes[1], 0.01);
	drain();
	return bytes[0] / bytes[1];
}

TEST(no_timing_or_size_wins_more_than_a_quantum_a_round)
{
	static const u32 lens[] = { 64, 375, 751, 1499, 1500, 1501, 9000, 65536 };

	for (int i = 0; i < ARRAY_SIZE(lens); i++)
		EXPECT_RANGE(advantage_of(lens[i]), 0.45, 1.01);
}

TEST(sparse_flows_cannot_starve_the_round)
{
	u32 bulk = 0;

	start();
	for (int i = 0; i < 1000; i++)
		arrive(0, Q);
	for (int i = 0; i < 3400; i++) {
		/* As if each were a flow never seen before */
		for (int flow = 1; flow < 3; flow++) {
			if (queues[flow].head)
				continue;
			pdrr_round_leave(&r, &queues[flow].member);
			arrive(flow, Q);
		}
		bulk += !depart().flow;
	}
	EXPECT_RANGE(bulk, 100, 250);
	drain();
}

TEST(hosts_share_equally_whatever_their_flows)
{
	double bytes[HOSTS] = {};

	start();
	for (int flow = 0; flow < FLOWS; flow++)
		pdrr_round_move(&r, &queues[flow], &hosts[min(flow, HOSTS - 1)]);
	for (int i = 0; i < 100000; i++) {
		struct sent sent;

		for (int flow = 0; flow < FLOWS; flow++)
			while (queues[flow].backlog < (flow % 2 ? 1 : 4 * Q))
				arrive(flow, random_len());
		sent = depart();
		bytes[min_t(int, sent.flow, HOSTS - 1)] += sent.len;
	}
	EXPECT_NEAR(bytes[0], bytes[2], 0.01);
	EXPECT_RANGE(bytes[1], 0, 1.01 * bytes[2]);
	drain();
}

static u32 most_memory_in(struct pdrr_group *g)
{
	u32 most = 0;

	for (int i = 0; i < FLOWS; i++)
		if (queues[i].member.parent == g)
			most = max(most, queues[i].member.rank.memory);
	return most;
}

TEST(moves_and_drops_keep_the_order_and_the_books)
{
	u32 latest[FLOWS] = {}, held = 0;

	start();
	for (int i = 0; i < 400000 && !unit_failures; i++) {
		int flow = unit_random() % FLOWS, dice = unit_random() % 100, busy = 0;
		struct pdrr_queue *longest;
		struct sent sent;

		if (dice < (i & 4096 ? 52 : 40)) {
			arrive(flow, random_len());
			held++;
		} else if (dice > 95) {
			pdrr_round_move(&r, &queues[flow],
					dice > 98 ? &r.top : &hosts[dice % HOSTS]);
		} else if (held) {
			longest = pdrr_round_longest(&r);
			EXPECT(2 * longest->member.rank.memory >=
			       most_memory_in(longest->member.parent));
			if (dice > 90)
				sent = consume(pdrr_round_take(&r, longest, dice % 2 * Q, false));
			else
				sent = depart();
			EXPECT(sent.serial > latest[sent.flow]);
			latest[sent.flow] = sent.serial;
			held--;
		}
		for (flow = 0; flow < FLOWS; flow++)
			busy += !!queues[flow].head;
		EXPECT_EQ(total.backlogged, busy);
		EXPECT_EQ(!pdrr_round_memory(&r), !held);
	}
	drain();
}

TEST(a_new_entry_takes_its_packets_from_the_shared_queue)
{
	u32 number[6];

	start();
	for (int i = 0; i < 6; i++) {
		number[i] = arrive(0, Q);
		pdrr_cb(queues[0].tail)->tag = i % 3;
	}
	pdrr_round_adopt(&r, &queues[1], &queues[0], 1);
	EXPECT_EQ(queues[1].head->hash, number[1]);
	EXPECT_EQ(queues[1].tail->hash, number[4]);
	EXPECT_EQ(queues[0].backlog, 4 * Q);
	EXPECT_EQ(pdrr_round_memory(&r), 6 * (Q + 500));
	drain();
}
