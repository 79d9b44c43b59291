/* SPDX-License-Identifier: GPL-2.0 */
/* RED, WRED and RIO: early drops by the average length of a class's queue. */
#ifndef _PDRR_RED_H
#define _PDRR_RED_H

#include "../base/fraction.h"

#define PDRR_RED_SHIFT	24

enum pdrr_red_verdict {
	PDRR_RED_PASS,
	PDRR_RED_SIGNAL,	/* mark if possible, else drop */
	PDRR_RED_DROP,
};

struct pdrr_curve {
	u32 min;	/* bytes */
	u32 max;	/* bytes, at least min */
	u32 probability;	/* billionths, at max */
	u32 risked;	/* fraction: the probabilities since the last signal, summed */
};

struct pdrr_red {
	/* Bytes << PDRR_RED_SHIFT, of each precedence together with the better ones */
	u64 average[PDRR_PRECEDENCES];
	struct pdrr_curve curve[PDRR_PRECEDENCES];
	u64 packet_ns;	/* an idle queue counts as one empty sample in each */
	u32 weight;	/* fraction */
	u32 mtu;
	u8 aqm;		/* enum pdrr_aqm */
	bool byte_mode;
};

const char *pdrr_red_check(const struct pdrr_settings *set, const struct pdrr_link *link);
void pdrr_red_set(struct pdrr_red *r, const struct pdrr_settings *set,
		  const struct pdrr_link *link);
void pdrr_red_report(const struct pdrr_red *r, struct pdrr_settings *in_force);

/* @idle_ns is the time for which the queue has been empty since the last call. */
void pdrr_red_idle(struct pdrr_red *r, u64 idle_ns);
enum pdrr_red_verdict pdrr_red_judge(struct pdrr_red *r, const u32 backlog[PDRR_PRECEDENCES],
				     u32 len, u8 precedence, u32 random);

/* Of the whole queue, in bytes. */
static inline u64 pdrr_red_average(const struct pdrr_red *r)
{
	return r->average[PDRR_PRECEDENCES - 1] >> PDRR_RED_SHIFT;
}

/* The bytes that the buffer must hold for the curves to act; 0 under another aqm. */
static inline u64 pdrr_red_room(const struct pdrr_red *r)
{
	u64 room = 0;
	int i;

	for (i = 0; i < PDRR_PRECEDENCES; i++)
		room = max_t(u64, room, 2ULL * r->curve[i].max);
	return room;
}

#endif
