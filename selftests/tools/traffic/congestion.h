/* SPDX-License-Identifier: GPL-2.0 */
/* QUIC's congestion control: CUBIC without HyStart, and the first BBR.
 * Windows are in packets, and rates in packets a nanosecond.
 */
#ifndef CONGESTION_H
#define CONGESTION_H

#include <stdbool.h>

#define INITIAL_WINDOW	10
#define BBR_ROUNDS	10

/* What one acknowledgment shows, by the newest packet that it covers */
struct delivery {
	double when, sent;
	double rtt, srtt;
	double rate;
	unsigned int acked, in_flight;
	bool new_round;		/* that packet was sent after the last round ended */
	bool limited;		/* by the application or the receiver, and not by the window */
};

struct cubic {
	double threshold, peak, reno, epoch, recovery;
};

struct bbr {
	enum { STARTUP, DRAIN, PROBE_BW, PROBE_RTT } mode;
	double rates[BBR_ROUNDS];
	double min_rtt, min_rtt_at, phase_at, probe_until, full_rate;
	unsigned int round, flat_rounds, phase;
	bool lost;
};

struct congestion {
	const struct algorithm *algorithm;
	double window;
	double pace;		/* 0 until the first acknowledgment */
	union {
		struct cubic cubic;
		struct bbr bbr;
	};
};

struct algorithm {
	const char *name;
	void (*acked)(struct congestion *c, const struct delivery *d);
	/* A packet that was sent at @sent is lost, or was marked. */
	void (*signalled)(struct congestion *c, double sent, double when, bool lost);
};

void congestion_init(struct congestion *c, const char *name);

#endif
