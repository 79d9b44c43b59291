/* SPDX-License-Identifier: GPL-2.0 */
/* Meters compare a class's traffic with its contract and colour each packet.
 * The colour is the packet's drop precedence; "exceed" may drop a red one.
 */
#ifndef _PDRR_METER_H
#define _PDRR_METER_H

#include "../base/bucket.h"

enum pdrr_color { PDRR_GREEN = 1, PDRR_YELLOW, PDRR_RED };

#define PDRR_METER_DROP		0x80

/* The time sliding window.  Each rate is kept as the bytes that it carries in
 * one window, times 2^16.
 */
struct pdrr_tsw {
	u64 average;
	u64 committed;
	u64 tolerated;	/* beta times the committed rate, but at most the peak */
	u64 peak;
	u64 window_ns;
	u64 last_ns;
};

/* "exceed cbm": drops from a run of red packets that is longer than the spare capacity. */
struct pdrr_cbm {
	u64 out;	/* red packets since the last that was not */
	u64 max;
	u32 probability;	/* of 2^32, for a drop above half of max */
	u32 rtt_us;
};

/* "exceed peter": each byte that is not red earns the right to send @ratio red ones.
 * All three are in millionths.
 */
struct pdrr_peter {
	s64 credit;
	s64 max_credit;
	u64 ratio;
};

struct pdrr_meter {
	u8 kind;	/* enum pdrr_meter_kind */
	u8 exceed;	/* enum pdrr_exceed; "mark" while the capacity it needs is unknown */
	bool color_aware;
	u32 mtu;
	u64 cir;	/* bytes/s; 0 for a share of an unknown capacity */
	u64 pir;	/* bytes/s; 0: none */
	union {
		struct {
			struct pdrr_bucket committed;
			struct pdrr_bucket second;	/* excess or peak */
		};
		struct pdrr_tsw tsw;
	};
	struct pdrr_cbm cbm;
	struct pdrr_peter peter;
};

const char *pdrr_meter_check(const struct pdrr_settings *set, const struct pdrr_link *link);
void pdrr_meter_set(struct pdrr_meter *m, const struct pdrr_settings *set,
		    const struct pdrr_link *link, u64 now);
void pdrr_meter_report(const struct pdrr_meter *m, struct pdrr_settings *in_force);

/* Returns the colour, with PDRR_METER_DROP if the packet must go.  @len is that
 * of one packet on the wire: a GSO packet needs a call for each segment.  The
 * caller must not use @random again.
 */
u8 pdrr_meter_run(struct pdrr_meter *m, u64 now, u32 len, u8 precedence, u32 random);

/* The contract as a rate or share; 0 if there is none. */
static inline u64 pdrr_meter_contract(const struct pdrr_settings *set)
{
	return set->cir ?: set->rate;
}

/* AFxy is the code point 8x + 2y (RFC 2597). */
static inline u8 pdrr_af_dscp(u8 af_class, u8 precedence)
{
	return af_class << 3 | precedence << 1;
}

static inline u8 pdrr_dscp_precedence(u8 dscp)
{
	if (dscp & 1 || dscp < pdrr_af_dscp(1, 1) || dscp > pdrr_af_dscp(4, 3))
		return 1;
	return (dscp >> 1 & 3) ?: 1;
}

#endif
