// SPDX-License-Identifier: GPL-2.0
/* The round of classes on a simulated link, against weighted max-min shares found
 * by bisection.
 */
#include "../../core/sched/token.c"
#include "unit.h"

#define MTU		1514
#define CAPACITY	1250000.0
#define MOST		40

struct class {
	double rate, weight, ceil, demand;	/* bytes/s; a ceiling of 0 is none */
	u32 size;	/* of its packets; 0: mixed */
	bool priority, scavenger;

	struct pdrr_token_class sched;
	double queued, sent, ideal;
	u32 next_len;
};

static struct class classes[MOST];
static struct pdrr_token token;

static double wish(const struct class *c)
{
	return c->ceil ? fmin(c->demand, c->ceil) : c->demand;
}

/* Raises the level for one tier until the link is full or all are content. */
static void fill(int n, bool scavengers)
{
	double low = 0, high = 2 * CAPACITY;

	for (int step = 0; step < 60; step++) {
		double level = (low + high) / 2, sum = 0;

		for (struct class *c = classes; c < classes + n; c++) {
			if (scavengers == c->scavenger)
				c->ideal = fmin(wish(c), c->rate + c->weight * level);
			sum += c->ideal;
		}
		*(sum > CAPACITY ? &high : &low) = level;
	}
}

static void find_ideal(int n)
{
	for (struct class *c = classes; c < classes + n; c++)
		c->ideal = fmin(wish(c), c->rate);
	fill(n, false);
	fill(n, true);
}

static u32 memory_of(const struct class *c)
{
	return c->queued >= c->next_len ? c->queued : 0;
}

static void sign(struct class *c)
{
	struct pdrr_contract contract = {
		.share = c->priority ? 0 : c->rate / CAPACITY * PDRR_WHOLE,
		.weight = c->weight * PDRR_WEIGHT_ONE,
		.tier = c->scavenger ? PDRR_TIER_SCAVENGER : PDRR_TIER_WEIGHTED,
		.express = c->priority ? c->rate : 0,
		.ceil = c->ceil,
		.savings = c->priority ? 0 : c->rate / 10,
	};

	memset(&c->sched, 0, sizeof(c->sched));
	c->queued = 0;
	c->sent = 0;
	c->next_len = MTU;
	pdrr_token_contract(&token, &c->sched, &contract, 0);
}

static void simulate(int n, double ttrt, double seconds)
{
	u64 now = 0, then = 0;

	memset(&token, 0, sizeof(token));
	pdrr_token_init(&token);
	pdrr_token_set(&token, CAPACITY, ttrt * 1e9, MTU, PDRR_WHOLE);
	for (int i = 0; i < n; i++)
		sign(&classes[i]);

	while (now < seconds * 1e9) {
		struct pdrr_token_class *s;
		struct class *c;
		u32 len;

		for (c = classes; c < classes + n; c++) {
			c->queued = fmin(c->queued + c->demand * (now - then) / 1e9, 1e6);
			pdrr_token_offer(&token, &c->sched, memory_of(c), PDRR_LANE_NONE, now);
		}
		then = now;
		s = pdrr_token_next(&token, now);
		if (!s) {
			now = max(now, min(token.wake_ns, now + 200000));
			continue;
		}
		c = container_of(s, struct class, sched);
		len = c->next_len;
		c->queued -= len;
		c->sent += len;
		c->next_len = c->size ?: unit_between(64, MTU);
		if (c->ceil)
			EXPECT_RANGE(c->sent, 0, c->ceil * now / 1e9 + pdrr_token_burst(&token, s));
		pdrr_token_sent(&token, s, len, memory_of(c), PDRR_LANE_NONE, now);
		now += len * 1e9 / CAPACITY;
	}
}

/* The run may end anywhere in a round, which is worth two packets a class by default. */
static void check(int n, double ttrt, double seconds)
{
	find_ideal(n);
	simulate(n, ttrt, seconds);
	for (struct class *c = classes; c < classes + n; c++) {
		double margin = 0.02 * c->ideal + max(2 * n, 6) * MTU / seconds;

		if (!EXPECT_RANGE(c->sent / seconds, c->ideal - margin, c->ideal + margin))
			printf("# of %d at ttrt %g: rate %.0f weight %g ceil %.0f demand %.0f\n",
			       n, ttrt, c->rate, c->weight, c->ceil, c->demand);
	}
}

static void backlog(int n, const double *weights)
{
	for (int i = 0; i < n; i++)
		classes[i] = (struct class) { .weight = weights[i], .demand = 2 * CAPACITY };
}

TEST(a_guarantee_beside_six_weights)
{
	for (int ms = 3; ms <= 20; ms++) {
		backlog(7, (double[]) { 1, 1, 1, 2, 2, 4, 4 });
		classes[0].scavenger = true;
		classes[0].rate = 0.3 * CAPACITY;
		check(7, ms / 1e3, 10);
		EXPECT_NEAR(classes[1].ideal, 0.05 * CAPACITY, 0.000001);
	}
}

TEST(the_published_demands_get_the_published_shares)
{
	static const double demand[] = { 0.66, 0.83, 0.23 };
	static const double weights[2][3] = { { 1, 1, 1 }, { 6, 3, 9 } };
	static const double shares[2][3] = { { 0.385, 0.385, 0.23 }, { 0.513, 0.257, 0.23 } };

	for (int k = 0; k < 2; k++) {
		backlog(3, weights[k]);
		for (int i = 0; i < 3; i++)
			classes[i].demand = demand[i] * CAPACITY;
		simulate(3, 0, 20);
		for (int i = 0; i < 3; i++)
			EXPECT_NEAR(classes[i].sent / 20, shares[k][i] * CAPACITY, 0.005);
	}
}

TEST(a_tiny_weight_neither_starves_nor_spins)
{
	backlog(3, (double[]) { 10000, 1, 100 });
	simulate(3, 0.00001, 300);
	EXPECT_NEAR(classes[1].sent, classes[0].sent / 10000, 0.1);
}

TEST(an_idle_class_saves_its_rate_up_to_a_bound)
{
	struct class *idle = &classes[1];

	backlog(2, (double[]) { 1, 1 });
	idle->rate = CAPACITY / 2;
	idle->demand = 0;
	simulate(2, 0, 5);
	pdrr_token_offer(&token, &idle->sched, MTU, PDRR_LANE_NONE, 5e9);
	EXPECT_EQ(idle->sched.credit >> PDRR_CREDIT_SHIFT, idle->rate / 10);
}

TEST(nor_does_it_save_more_while_all_traffic_is_sparse)
{
	struct class *idle = &classes[1];

	backlog(2, (double[]) { 1, 1 });
	idle->rate = CAPACITY / 2;
	classes[0].rate = CAPACITY / 2;
	classes[0].priority = true;
	simulate(2, 0, 0);
	pdrr_token_offer(&token, &idle->sched, MTU, PDRR_LANE_SPARSE, 0);
	pdrr_token_sent(&token, pdrr_token_next(&token, 0), MTU, 0, PDRR_LANE_NONE, 0);
	for (u64 now = 0; now < 10e9; now += 10e6) {
		pdrr_token_offer(&token, &classes[0].sched, MTU, PDRR_LANE_SPARSE, now);
		pdrr_token_sent(&token, pdrr_token_next(&token, now), MTU, 0, PDRR_LANE_NONE, now);
	}
	pdrr_token_offer(&token, &idle->sched, MTU, PDRR_LANE_SPARSE, 10e9);
	earn(&token, &idle->sched);
	EXPECT_RANGE(idle->sched.credit >> PDRR_CREDIT_SHIFT, 0, idle->rate / 10 + 8 * MTU);
}

TEST(random_contracts_get_their_max_min_shares)
{
	for (int run = 0; run < 300; run++) {
		int n = unit_between(1, run % 10 ? 8 : MOST);
		double unsold = CAPACITY * (run % 7 ? unit_uniform() : 1);

		for (struct class *c = classes; c < classes + n; c++) {
			*c = (struct class) { .demand = 2 * CAPACITY };
			c->weight = unit_between(1, 16);
			c->scavenger = !(unit_random() % 3);
			c->size = unit_random() % 2 ? unit_between(200, MTU) : 0;
			if (unit_random() % 2)
				c->rate = floor(unsold * unit_uniform());
			unsold -= c->rate;
			c->priority = c->rate > 1000 && !(unit_random() % 6);
			if (!(unit_random() % 3))
				c->ceil = floor(c->rate + 1000 + 2 * CAPACITY / n * unit_uniform());
			if (!(unit_random() % 3))
				c->demand = 2 * CAPACITY / n * unit_uniform();
		}
		check(n, run % 2 ? 0 : unit_between(3, 20) / 1e3, 30);
	}
}

/* A class that is listed and emptied by drops, again and again, starts a round each time. */
TEST(rounds_that_send_nothing_give_the_fictitious_class_no_more_than_their_length)
{
	const struct pdrr_contract contract = { .weight = PDRR_WEIGHT_ONE };
	struct pdrr_token_class sched = {};
	const u64 rounds = 1000;

	memset(&token, 0, sizeof(token));
	pdrr_token_init(&token);
	pdrr_token_set(&token, 125000000, 10 * NSEC_PER_SEC, MTU, PDRR_WHOLE);
	pdrr_token_contract(&token, &sched, &contract, 0);
	for (int i = 0; i < rounds; i++) {
		pdrr_token_offer(&token, &sched, MTU, PDRR_LANE_NONE, 0);
		pdrr_token_offer(&token, &sched, 0, PDRR_LANE_NONE, 0);
		EXPECT(!pdrr_token_next(&token, 0));
	}
	EXPECT(token.fictitious);
	EXPECT(token.fictitious >> PDRR_CREDIT_SHIFT <= rounds * token.length);
}
