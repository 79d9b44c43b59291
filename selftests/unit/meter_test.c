// SPDX-License-Identifier: GPL-2.0
/* The meters against models that follow the text of their standards. */
#include "unit.h"
#include "../../core/aqm/meter.c"

#define MBIT		125000ULL
#define MTU		1500
#define MONTH_NS	(30 * 86400ULL * NSEC_PER_SEC)
#define START_NS	123456789

static struct pdrr_settings set;
static struct pdrr_link link;
static struct pdrr_meter meter;
static u64 now;

static const u64 rates[] = { PDRR_MIN_RATE, 2500 * MBIT / 1000 + 1, PDRR_MAX_RATE / 3,
			     PDRR_MAX_RATE };

static void prepare(u8 kind, u64 cir)
{
	pdrr_settings_default(&set);
	set.meter = kind;
	set.cir = cir;
	link = (struct pdrr_link){ .capacity = 33 * MBIT, .contracts = cir, .mtu = MTU };
	memset(&meter, 0, sizeof(meter));
	now = START_NS;
}

static void apply(void)
{
	EXPECT(!pdrr_meter_check(&set, &link));
	pdrr_meter_set(&meter, &set, &link, now);
}

static u8 run(u32 len, u8 color)
{
	return pdrr_meter_run(&meter, now, len, color, unit_random());
}

static u64 in_force(enum pdrr_setting setting)
{
	struct pdrr_settings values = {};

	pdrr_meter_report(&meter, &values);
	return values.value[setting];
}

/* The shares of a steady load that came out in each colour; [0] was dropped. */
static double share[4];

static void offer(u64 rate, int packets)
{
	u64 start = now;

	memset(share, 0, sizeof(share));
	for (int i = 1; i <= packets; i++) {
		u8 color;

		now = start + pdrr_ns_for((u64)i * link.mtu, rate);
		color = run(link.mtu, PDRR_GREEN);
		share[color & PDRR_METER_DROP ? 0 : color] += 1.0 / packets;
	}
}

/* Tokens are added one by one on a steady beat; this many since the start. */
static __int128 beats(u64 rate, u64 ns)
{
	return (__int128)(ns - START_NS) * rate / NSEC_PER_SEC;
}

struct model {
	u64 cir, pir, cbs, ebs, pbs, last_ns;
	__int128 tc, te, tp;
	__int128 tat;	/* the theoretical arrival time, in ns times cir */
};

/* RFC 2697, section 3 */
static u8 rfc2697(struct model *m, u32 b, u8 color)
{
	m->tc += beats(m->cir, now) - beats(m->cir, m->last_ns);
	if (m->tc > m->cbs) {
		m->te = min_t(__int128, m->te + m->tc - m->cbs, m->ebs);
		m->tc = m->cbs;
	}
	if (color == PDRR_GREEN && m->tc - b >= 0) {
		m->tc -= b;
		return PDRR_GREEN;
	}
	if ((color == PDRR_GREEN || color == PDRR_YELLOW) && m->te - b >= 0) {
		m->te -= b;
		return PDRR_YELLOW;
	}
	return PDRR_RED;
}

/* RFC 2698, section 3 */
static u8 rfc2698(struct model *m, u32 b, u8 color)
{
	m->tp = min_t(__int128, m->tp + beats(m->pir, now) - beats(m->pir, m->last_ns), m->pbs);
	m->tc = min_t(__int128, m->tc + beats(m->cir, now) - beats(m->cir, m->last_ns), m->cbs);
	if (color == PDRR_RED || m->tp - b < 0)
		return PDRR_RED;
	m->tp -= b;
	if (color == PDRR_YELLOW || m->tc - b < 0)
		return PDRR_YELLOW;
	m->tc -= b;
	return PDRR_GREEN;
}

/* Virtual scheduling, with a tolerance in bytes. */
static u8 schedule(struct model *m, u32 b, u8 color, u64 tolerance)
{
	__int128 arrival = (__int128)now * m->cir;

	if (color != PDRR_GREEN || arrival < m->tat - (__int128)tolerance * NSEC_PER_SEC)
		return PDRR_RED;
	m->tat = max(m->tat, arrival) + (__int128)b * NSEC_PER_SEC;
	return PDRR_GREEN;
}

static u8 gcra(struct model *m, u32 b, u8 color)
{
	return schedule(m, b, color, m->cbs - MTU);
}

/* In profile if that leaves every interval within cir * t + cbs. */
static u8 envelope(struct model *m, u32 b, u8 color)
{
	return schedule(m, b, color, m->cbs - b);
}

/* Poisson arrivals whose load wanders about @rate, with some long silences. */
static u32 next_arrival(int n, u64 rate)
{
	static const double loads[] = { 0.3, 0.9, 1.2, 5, 50 };

	now += (u64)unit_exponential(782e9 / rate / loads[n / 200 % ARRAY_SIZE(loads)]);
	if (n % 1777 == 1776)
		now += unit_between(1, 6 * MONTH_NS) >> unit_between(0, 30);
	return unit_between(64, MTU);
}

static void compare(u8 kind, u8 (*rule)(struct model *m, u32 b, u8 color), int colors)
{
	for (int i = 0; i < 2 * ARRAY_SIZE(rates); i++) {
		struct model m = { .cir = rates[i / 2], .cbs = 4000, .ebs = 9000, .pbs = 6000,
				   .tc = 4000, .te = 9000, .tp = 6000, .last_ns = START_NS };
		bool aware = i % 2;
		u32 seen = 0;

		m.pir = min(2 * m.cir + 7, PDRR_MAX_RATE);
		prepare(kind, m.cir);
		set.pir = m.pir;
		set.cbs = m.cbs;
		set.ebs = m.ebs;
		set.pbs = m.pbs;
		set.color_aware = aware;
		apply();
		for (int n = 0; n < 50000; n++) {
			u8 color = n % 3 ? PDRR_GREEN : unit_between(1, 3), expected;
			u32 len = next_arrival(n, m.cir);

			if (n % 97 == 0)
				apply();
			expected = rule(&m, len, aware ? color : PDRR_GREEN);
			m.last_ns = now;
			seen |= BIT(expected);
			if (!EXPECT_EQ(run(len, color), expected))
				return;
		}
		EXPECT_EQ(__builtin_popcount(seen), colors);
	}
}

TEST(srtcm_agrees_with_rfc_2697_packet_for_packet)
{
	compare(PDRR_METER_SRTCM, rfc2697, 3);
}

TEST(trtcm_agrees_with_rfc_2698_packet_for_packet)
{
	compare(PDRR_METER_TRTCM, rfc2698, 3);
}

TEST(lb_agrees_with_the_gcra_packet_for_packet)
{
	compare(PDRR_METER_LB, gcra, 2);
}

TEST(lb_tolerates_ten_early_packets_by_default)
{
	prepare(PDRR_METER_LB, MBIT);
	apply();
	for (int early = 0; early <= 10; early++)
		EXPECT_EQ(run(MTU, PDRR_GREEN), PDRR_GREEN);
	EXPECT_EQ(run(MTU, PDRR_GREEN), PDRR_RED);
}

TEST(tb_passes_exactly_what_fits_rate_times_t_plus_burst)
{
	compare(PDRR_METER_TB, envelope, 2);
}

/* RFC 2859, sections 3 and 4, with @draw counted from the green end. */
static u8 rfc2859(double average, double ctr, double ptr, double draw)
{
	double red = average > ptr ? (average - ptr) / average : 0;
	double yellow = average > ctr ? (fmin(average, ptr) - ctr) / average : 0;

	if (draw > 1 - red)
		return PDRR_RED;
	return draw > 1 - red - yellow ? PDRR_YELLOW : PDRR_GREEN;
}

TEST(tsw_agrees_with_rfc_2859_packet_for_packet)
{
	for (int i = 0; i < ARRAY_SIZE(rates); i++) {
		u64 cir = rates[i], pir = min(2 * cir, PDRR_MAX_RATE);
		double average = cir, window;
		int out = 0;

		prepare(PDRR_METER_TSW, cir);
		set.pir = pir;
		if (cir > 1000 * MBIT)
			set.tsw_window = 1000;
		window = set.tsw_window / 1e6;
		apply();
		for (int n = 0; n < 400000; n++) {
			u64 front = now;
			u32 len = next_arrival(n / 200 % 1000, cir);
			u32 random = unit_random();
			u8 expected;

			if (n % 200000 == 199999)
				now += MONTH_NS;
			average = (average * window + len) / ((now - front) / 1e9 + window);
			expected = rfc2859(average, cir, pir, random / 0x1p32);
			out += expected != PDRR_GREEN;
			EXPECT_EQ(pdrr_meter_run(&meter, now, len, 1, random), expected);
		}
		EXPECT_RANGE(out, 10000, 390000);
	}
}

TEST(tsw_at_twice_the_peak_is_a_quarter_green_a_quarter_yellow_and_half_red)
{
	prepare(PDRR_METER_TSW, MBIT);
	set.pir = 2 * MBIT;
	apply();
	offer(4 * MBIT, 200000);
	EXPECT_NEAR(share[PDRR_GREEN], 0.25, 0.02);
	EXPECT_NEAR(share[PDRR_YELLOW], 0.25, 0.02);
	EXPECT_NEAR(share[PDRR_RED], 0.5, 0.02);
}

TEST(tsw_marks_nothing_below_beta_times_the_contract)
{
	prepare(PDRR_METER_TSW, MBIT);
	set.tsw_beta = PDRR_ONE * 3 / 2;
	apply();
	offer(MBIT * 14 / 10, 10000);
	EXPECT_EQ(share[PDRR_RED], 0);
	offer(MBIT * 16 / 10, 100000);
	EXPECT_NEAR(share[PDRR_RED], 0.6 / 1.6, 0.02);
	EXPECT_EQ(share[PDRR_YELLOW], 0);
}

TEST(tsw_beta_tolerates_nothing_above_the_peak)
{
	prepare(PDRR_METER_TSW, 4 * MBIT);
	set.pir = 5 * MBIT;
	set.tsw_beta = 2 * PDRR_ONE;
	apply();
	offer(MBIT * 48 / 10, 10000);
	EXPECT_EQ(share[PDRR_YELLOW] + share[PDRR_RED], 0);
	offer(7 * MBIT, 200000);
	EXPECT_NEAR(share[PDRR_GREEN], 4 / 7.0, 0.02);
	EXPECT_NEAR(share[PDRR_RED], 2 / 7.0, 0.02);
}

TEST(tsw_reads_a_gigabit_through_a_window_of_10_s)
{
	prepare(PDRR_METER_TSW, 900 * MBIT);
	set.tsw_window = 10 * PDRR_SECOND;
	apply();
	offer(1000 * MBIT, 3000000);
	offer(1000 * MBIT, 100000);
	EXPECT_NEAR(share[PDRR_RED], 0.1, 0.05);
}

TEST(tsw_keeps_its_estimate_across_a_change_of_window)
{
	prepare(PDRR_METER_TSW, MBIT);
	apply();
	offer(4 * MBIT, 2000);
	set.tsw_window = 60 * PDRR_SECOND;
	apply();
	offer(4 * MBIT, 5000);
	EXPECT_NEAR(share[PDRR_RED], 0.75, 0.03);
}

TEST(cb_gives_a_sawtooth_its_contract_within_1_percent)
{
	double green = 0;

	prepare(PDRR_METER_CB, 2 * MBIT);
	apply();
	/* Each tooth climbs from 70% of the contract to 140% in about 3 s. */
	for (int step = 0; step < 20 * 50; step++) {
		offer(2 * MBIT * (700 + step % 50 * 14) / 1000, 10);
		green += share[PDRR_GREEN] * 10 * MTU;
	}
	EXPECT_NEAR(green * 1e9 / (now - START_NS), 2 * MBIT, 0.01);
}

TEST(cb_earns_half_a_second_from_a_months_silence)
{
	prepare(PDRR_METER_CB, 12 * MBIT);
	apply();
	offer(PDRR_MAX_RATE, 1000);
	EXPECT_RANGE(share[PDRR_GREEN] * 1000, 0.5, 2.5);
	now += MONTH_NS;
	offer(PDRR_MAX_RATE, 1000);
	EXPECT_NEAR(share[PDRR_GREEN] * 1000, 500, 0.005);
}

TEST(exceed_drop_polices_red_and_spares_yellow)
{
	prepare(PDRR_METER_TRTCM, MBIT);
	set.pir = 3 * MBIT;
	set.exceed = PDRR_EXCEED_DROP;
	apply();
	offer(4 * MBIT, 20000);
	EXPECT_NEAR(share[PDRR_YELLOW], 0.5, 0.01);
	EXPECT_NEAR(share[0], 0.25, 0.01);
	EXPECT_EQ(share[PDRR_RED], 0);
}

static void cbm_case(u64 cir, double probability)
{
	double drops[12] = {};

	prepare(PDRR_METER_CB, cir);
	link.contracts = 20 * MBIT;
	link.mtu = 9188;
	set.color_aware = 1;
	set.exceed = PDRR_EXCEED_CBM;
	set.rtt = 50000;
	apply();
	EXPECT_EQ(in_force(PDRR_SETTING_CBM_RTT), 50000);
	EXPECT_NEAR(meter.cbm.probability / 0x1p32, probability, 0.005);
	for (int n = 0; n < 100000; n++) {
		now += NSEC_PER_SEC;
		EXPECT_EQ(run(9188, PDRR_GREEN), PDRR_GREEN);
		for (int out = 1; out < 12; out++)
			drops[out] += !!(run(9188, PDRR_RED) & PDRR_METER_DROP);
	}
	for (int out = 1; out < 12; out++)
		EXPECT_NEAR(drops[out] / 100000, out <= 5 ? 0 : out <= 9 ? probability : 1, 0.05);
}

TEST(cbm_passes_5_out_packets_thins_up_to_9_and_drops_the_rest)
{
	cbm_case(MBIT, 0.059);
	cbm_case(4 * MBIT, 0.216);
}

TEST(cbm_draws_independently_of_tsw)
{
	int candidates = 0, drops = 0;

	prepare(PDRR_METER_TSW, 4 * MBIT);
	set.exceed = PDRR_EXCEED_CBM;
	set.cbm_rtt = 4000;
	apply();
	EXPECT_EQ(meter.cbm.max, 10);
	for (int n = 0; n < 200000; n++) {
		offer(16 * MBIT, 1);
		if (meter.cbm.out > 5 && meter.cbm.out <= 10) {
			candidates++;
			drops += share[0];
		}
	}
	EXPECT_NEAR((double)drops / candidates, 0.216, 0.05);
}

static void peter_case(u64 cir, u64 given, double ratio, double excess)
{
	prepare(PDRR_METER_CB, cir);
	link.contracts = 11 * MBIT;
	set.exceed = PDRR_EXCEED_PETER;
	set.peter_ratio = given;
	apply();
	EXPECT_EQ(in_force(PDRR_SETTING_PETER_RATIO), ratio * PDRR_ONE);
	/* A long time within the contract earns no lasting licence. */
	offer(cir, 100000);
	offer(50 * MBIT, 500000);
	EXPECT_NEAR(share[PDRR_RED] * 50, excess, 0.01);
}

TEST(peter_shares_the_excess_in_proportion_to_the_contracts)
{
	peter_case(MBIT, 0, 2, 2);
	peter_case(10 * MBIT, 0, 2, 20);
	peter_case(10 * MBIT, PDRR_ONE / 4, 0.25, 2.5);
}

TEST(a_share_follows_the_capacity_and_polices_nothing_while_that_is_unknown)
{
	prepare(PDRR_METER_TB, 0);
	set.rate = PDRR_SHARE | PDRR_ONE / 4;
	set.exceed = PDRR_EXCEED_DROP;
	link.capacity = 0;
	apply();
	offer(10 * MBIT, 1000);
	EXPECT_EQ(share[0], 0);
	link.capacity = 20 * MBIT;
	apply();
	EXPECT_EQ(in_force(PDRR_SETTING_CIR), 5 * MBIT);
	EXPECT_EQ(in_force(PDRR_SETTING_CBS), 5 * MBIT / 10);
	offer(10 * MBIT, 20000);
	EXPECT_NEAR(share[0], 0.5, 0.01);
}

static void refused(u8 kind, enum pdrr_setting setting, u64 value, const char *word)
{
	const char *message;

	prepare(kind, MBIT);
	set.value[setting] = value;
	message = pdrr_meter_check(&set, &link);
	if (!EXPECT(message && strstr(message, word)))
		printf("# expected a message about %s\n", word);
}

TEST(senseless_meters_are_refused_by_name)
{
	refused(PDRR_METER_TB, PDRR_SETTING_CIR, 0, "cir");
	refused(PDRR_METER_TRTCM, PDRR_SETTING_PIR, 0, "pir");
	refused(PDRR_METER_TRTCM, PDRR_SETTING_PIR, MBIT - 1, "pir is under");
	refused(PDRR_METER_TSW, PDRR_SETTING_PIR, PDRR_SHARE | PDRR_ONE / 100, "pir is under");
	refused(PDRR_METER_TB, PDRR_SETTING_CBS, MTU - 1, "cbs");
	refused(PDRR_METER_SRTCM, PDRR_SETTING_EBS, MTU - 1, "ebs");
	refused(PDRR_METER_TSW, PDRR_SETTING_PBS, MTU - 1, "pbs");
}

#define EITHER(a, b)	(unit_random() & 1 ? (a) : (b))

/* The sanitizers and the arithmetic shims abort on any overflow. */
TEST(the_extremes_of_every_setting_overflow_nothing)
{
	prepare(PDRR_METER_NONE, 0);
	for (int n = 0; n < 50000; n++) {
		if (n % 4 == 0)
			set.meter = unit_between(PDRR_METER_TB, PDRR_METER_TRTCM);
		set.exceed = unit_between(0, PDRR_EXCEED_PETER);
		set.cir = EITHER(EITHER(PDRR_MIN_RATE, PDRR_MAX_RATE),
				 PDRR_SHARE | EITHER(1, PDRR_ONE));
		set.pir = EITHER(PDRR_MAX_RATE, PDRR_SHARE | PDRR_ONE);
		set.cbs = EITHER(0, EITHER(1, PDRR_MAX_BYTES));
		set.tsw_window = EITHER(1000, 60 * PDRR_SECOND);
		set.tsw_beta = EITHER(PDRR_ONE, 2 * PDRR_ONE);
		set.rtt = EITHER(100, 3600 * PDRR_SECOND);
		set.peter_ratio = EITHER(0, EITHER(PDRR_ONE / 1000, 10000 * PDRR_ONE));
		link.capacity = EITHER(EITHER(0, 1), PDRR_MAX_RATE);
		link.contracts = EITHER(0, 65536 * PDRR_MAX_RATE);
		link.mtu = EITHER(64, PDRR_MAX_LEN);
		pdrr_meter_set(&meter, &set, &link, now);
		EXPECT_RANGE(in_force(PDRR_SETTING_PETER_RATIO), 0, 10000 * PDRR_ONE);
		for (int i = 0; i < 8; i++) {
			now += n % 100 ? unit_between(0, 1) : MONTH_NS;
			EXPECT_RANGE(run(EITHER(1, PDRR_MAX_LEN), 1) & ~PDRR_METER_DROP, 1, 3);
		}
	}
}

TEST(only_af_code_points_have_a_precedence)
{
	static const u8 af[4][3] = { { 10, 12, 14 }, { 18, 20, 22 }, { 26, 28, 30 },
				     { 34, 36, 38 } };
	u8 expected[64];

	memset(expected, 1, sizeof(expected));
	for (int i = 0; i < 12; i++) {
		EXPECT_EQ(pdrr_af_dscp(i / 3 + 1, i % 3 + 1), af[i / 3][i % 3]);
		expected[af[i / 3][i % 3]] = i % 3 + 1;
	}
	for (int dscp = 0; dscp < 64; dscp++)
		EXPECT_EQ(pdrr_dscp_precedence(dscp), expected[dscp]);
}
