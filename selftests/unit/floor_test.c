// SPDX-License-Identifier: GPL-2.0
/* The floors of a link of 1,000,000 bytes a second, with room for 70% of that. */
#include "../../core/admit/floor.c"
#include "unit.h"

#define CAPACITY	1000000
#define WINDOW_NS	(100 * NSEC_PER_MSEC)
#define PACKET		1000

static struct pdrr_floors floors;

static void start(void)
{
	memset(&floors, 0, sizeof(floors));
	pdrr_floors_set(&floors, CAPACITY, PDRR_ONE / 10 * 7);
}

/* A flow sends at @rate for @windows, with no credit unless that @fits its share.  Returns
 * the packets that went without either credit or floor.
 */
static int flow(struct pdrr_floor *f, int windows, u32 rate, bool fits)
{
	struct pdrr_window w = {
		.ns = WINDOW_NS, .length_ns = WINDOW_NS, .rate = rate, .has_credit = fits,
	};
	int uncovered = 0;

	while (windows--) {
		for (u32 bytes = 0; bytes < rate / 10; bytes += PACKET) {
			bool lapse = !pdrr_floor_spend(f, PACKET, fits ? 0 : PACKET) && !fits;

			f->over_share |= !fits;
			f->uncovered |= lapse;
			uncovered += lapse;
		}
		pdrr_floor_review(f, &floors, &w, true);
	}
	return uncovered;
}

TEST(a_floor_is_earned_in_a_second_and_then_covers_its_rate)
{
	struct pdrr_floor f = {};

	start();
	flow(&f, 9, 300000, true);
	EXPECT_EQ(f.rate, 0);
	flow(&f, 1, 300000, true);
	EXPECT_EQ(f.rate, 300000);
	EXPECT_EQ(flow(&f, 10000, 300000, false), 0);
	EXPECT_EQ(floors.sum, 300000);
}

TEST(a_key_frame_is_covered_but_a_higher_rate_ends_the_floor)
{
	struct pdrr_floor f = {};

	start();
	flow(&f, 10, 300000, true);
	EXPECT_EQ(flow(&f, 1, 900000, false) + flow(&f, 20, 270000, false), 0);
	flow(&f, 100, 330000, false);
	EXPECT(!f.rate && !floors.sum);
}

TEST(a_floor_outlasts_a_dip_and_follows_a_lasting_fall)
{
	struct pdrr_floor f = {};

	start();
	flow(&f, 10, 300000, true);
	flow(&f, 10, 100000, false);
	EXPECT_RANGE(f.rate, 280000, 300000);
	flow(&f, 600, 100000, false);
	EXPECT_NEAR(f.rate, 112500, 0.02);
	flow(&f, 100, 200000, true);
	EXPECT_NEAR(f.rate, 200000, 0.02);
}

TEST(a_signal_ends_a_floor_and_puts_off_the_next)
{
	struct pdrr_window w = { .ns = WINDOW_NS, .rate = 300000, .signalled = true };
	struct pdrr_floor f = {};

	start();
	flow(&f, 10, 300000, true);
	pdrr_floor_review(&f, &floors, &w, true);
	flow(&f, PDRR_HOLD_OFF_MS / 100 + 9, 300000, true);
	EXPECT(!f.rate && !floors.sum);
	flow(&f, 1, 300000, true);
	EXPECT_EQ(f.rate, 300000);
}

TEST(a_packet_after_a_pause_earns_nothing)
{
	struct pdrr_window w = { .ns = 4 * NSEC_PER_SEC, .rate = 100, .has_credit = true };
	struct pdrr_floor f = {};

	start();
	for (int i = 0; i < 3; i++)
		pdrr_floor_review(&f, &floors, &w, true);
	EXPECT_EQ(f.rate, 0);
}

TEST(floors_stay_within_the_room_and_none_is_over_half_the_link)
{
	struct pdrr_floor f[5] = {};

	start();
	flow(&f[0], 20, 510000, true);
	flow(&f[1], 400, 400000, true);
	flow(&f[2], 20, 400000, true);
	flow(&f[3], 10, 200000, true);
	flow(&f[4], 20, 50000, false);
	EXPECT(!f[0].rate && f[1].rate && !f[2].rate && f[3].rate && !f[4].rate);
	flow(&f[3], 20, 450000, true);
	EXPECT_EQ(floors.sum, floors.room);

	/* With less room the younger gives way. */
	pdrr_floors_set(&floors, CAPACITY, PDRR_ONE / 2);
	for (int i = 0; i < 20; i++) {
		pdrr_floors_tick(&floors);
		flow(&f[1], 1, 400000, true);
		flow(&f[3], 1, 300000, true);
	}
	EXPECT(f[1].rate && !f[3].rate);
}
