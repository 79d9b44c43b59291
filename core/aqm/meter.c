// SPDX-License-Identifier: GPL-2.0
/* The meters, and what "exceed" does with a red packet.
 *
 * tb, lb and cb are one bucket, and differ in its default depth and in the level
 * at which a packet is still in profile.  srtcm and trtcm add a second bucket.
 * tsw estimates the rate and colours at random.
 */
#include <linux/hash.h>
#include <linux/string.h>

#include "meter.h"

#define TSW_SHIFT	16
#define TSW_MAX		BIT_ULL(62)
#define PETER_ONE	1000000ULL
#define PETER_MAX_RATIO	(10000 * PETER_ONE)
/* peter remembers what this much traffic at the contract rate has earned. */
#define PETER_MEMORY_MS	500

/* A default burst: what the rate carries in a time, or some full-size packets. */
static const struct {
	u16 ms;
	u16 packets;
} default_bursts[] = {
	[PDRR_METER_TB]		= { 100, 10 },
	[PDRR_METER_LB]		= { 20, 11 },	/* a tolerance of ten */
	[PDRR_METER_CB]		= { 500, 10 },
	[PDRR_METER_SRTCM]	= { 100, 10 },
	[PDRR_METER_TRTCM]	= { 100, 10 },
};

static u8 single_bucket(struct pdrr_meter *m, u64 now, u32 need, u32 len, u8 color)
{
	pdrr_bucket_level(&m->committed, now);
	if (color == PDRR_GREEN && pdrr_bucket_spend(&m->committed, need, len))
		return PDRR_GREEN;
	return PDRR_RED;
}

/* RFC 2697: the excess bucket fills with what the committed one spills. */
static u8 srtcm(struct pdrr_meter *m, u64 now, u32 len, u8 color)
{
	u64 earned = pdrr_bucket_earn(&m->committed, now);

	pdrr_bucket_pour(&m->second, pdrr_bucket_pour(&m->committed, earned));
	if (color == PDRR_GREEN && pdrr_bucket_spend(&m->committed, len, len))
		return PDRR_GREEN;
	if (color != PDRR_RED && pdrr_bucket_spend(&m->second, len, len))
		return PDRR_YELLOW;
	return PDRR_RED;
}

/* RFC 2698.  Its tokens come on a steady beat, so a full bucket keeps its carry. */
static u8 trtcm(struct pdrr_meter *m, u64 now, u32 len, u8 color)
{
	pdrr_bucket_pour(&m->committed, pdrr_bucket_earn(&m->committed, now));
	pdrr_bucket_pour(&m->second, pdrr_bucket_earn(&m->second, now));
	if (color == PDRR_RED || !pdrr_bucket_spend(&m->second, len, len))
		return PDRR_RED;
	if (color == PDRR_GREEN && pdrr_bucket_spend(&m->committed, len, len))
		return PDRR_GREEN;
	return PDRR_YELLOW;
}

/* RFC 2859: a point drawn below the average rate has the colour of its band. */
static u8 tsw(struct pdrr_meter *m, u64 now, u32 len, u8 color, u32 random)
{
	struct pdrr_tsw *t = &m->tsw;
	u64 gap = now > t->last_ns ? now - t->last_ns : 0;
	u64 point;

	t->last_ns += gap;
	t->average = min(t->average + ((u64)len << TSW_SHIFT), TSW_MAX);
	/* Scaling by the window would need more than 64 bits, and be slow. */
	t->average -= pdrr_scale(t->average, gap, gap + t->window_ns);

	point = t->average > t->tolerated ? mul_u64_u32_shr(t->average, random, 32) : 0;
	if (color == PDRR_GREEN && point <= t->committed)
		return PDRR_GREEN;
	if (color != PDRR_RED && m->pir && point <= t->peak)
		return PDRR_YELLOW;
	return PDRR_RED;
}

static u8 meter_color(struct pdrr_meter *m, u64 now, u32 len, u8 color, u32 random)
{
	switch (m->kind) {
	case PDRR_METER_TB:
		return single_bucket(m, now, len, len, color);
	case PDRR_METER_LB:
		/* GCRA with a tolerance of (cbs - mtu) / cir, whatever the length. */
		return single_bucket(m, now, m->mtu, len, color);
	case PDRR_METER_CB:
		return single_bucket(m, now, 1, len, color);
	case PDRR_METER_SRTCM:
		return srtcm(m, now, len, color);
	case PDRR_METER_TRTCM:
		return trtcm(m, now, len, color);
	default:
		return tsw(m, now, len, color, random);
	}
}

static bool cbm_drops(struct pdrr_cbm *c, bool red, u32 random)
{
	c->out = red ? c->out + 1 : 0;
	if (c->out > c->max)
		return true;
	/* tsw makes a packet red when @random is high; the hash undoes that bias. */
	return c->out > (c->max + 1) >> 1 && hash_32(random, 32) < c->probability;
}

static bool peter_drops(struct pdrr_peter *p, bool red, u32 len)
{
	if (!red)
		p->credit = min_t(s64, p->credit + (s64)(len * p->ratio), p->max_credit);
	else if (p->credit > 0)
		p->credit -= (s64)(len * PETER_ONE);
	else
		return true;
	return false;
}

static bool exceed_drops(struct pdrr_meter *m, bool red, u32 len, u32 random)
{
	switch (m->exceed) {
	case PDRR_EXCEED_DROP:
		return red;
	case PDRR_EXCEED_CBM:
		return cbm_drops(&m->cbm, red, random);
	case PDRR_EXCEED_PETER:
		return peter_drops(&m->peter, red, len);
	default:
		return false;
	}
}

u8 pdrr_meter_run(struct pdrr_meter *m, u64 now, u32 len, u8 precedence, u32 random)
{
	u8 color = m->color_aware ? precedence : PDRR_GREEN;

	/* To police a share of an unknown capacity would keep it from being measured. */
	if (unlikely(!m->cir))
		return color;

	color = meter_color(m, now, len, color, random);
	if (exceed_drops(m, color == PDRR_RED, len, random))
		color |= PDRR_METER_DROP;
	return color;
}

static bool peak_too_low(u64 peak, u64 contract, u64 capacity)
{
	if (!((peak ^ contract) & PDRR_SHARE))
		return peak < contract;
	return capacity && pdrr_rate(peak, capacity) < pdrr_rate(contract, capacity);
}

const char *pdrr_meter_check(const struct pdrr_settings *set, const struct pdrr_link *link)
{
	u64 contract = pdrr_meter_contract(set), peak = set->pir;

	if (set->meter != PDRR_METER_NONE && !contract)
		return "A meter needs a contract: give cir, or give the class a rate";
	if (set->meter == PDRR_METER_TRTCM && !peak)
		return "meter trtcm needs a peak rate: give pir";
	if (peak && peak_too_low(peak, contract, link->capacity))
		return "pir is under the contract: it must be at least cir, or else rate";
	if (set->cbs && set->cbs < link->mtu)
		return "cbs is under one packet: it must be at least the MTU plus overhead";
	if (set->ebs && set->ebs < link->mtu)
		return "ebs is under one packet: it must be at least the MTU plus overhead";
	if (set->pbs && set->pbs < link->mtu)
		return "pbs is under one packet: it must be at least the MTU plus overhead";
	return NULL;
}

/* The MTU may have grown since @given was checked. */
static u32 burst(const struct pdrr_meter *m, u64 given, u64 rate)
{
	u64 bytes = pdrr_bytes_in(rate, (u64)default_bursts[m->kind].ms * NSEC_PER_MSEC);

	bytes = max_t(u64, bytes, default_bursts[m->kind].packets * m->mtu);
	return clamp_t(u64, given ?: bytes, m->mtu, PDRR_MAX_BYTES);
}

static void buckets_set(struct pdrr_meter *m, const struct pdrr_settings *set, u64 now)
{
	bool fresh = !m->committed.depth;

	/* pdrr_bucket_set() would lose what the committed bucket has yet to spill. */
	if (m->kind == PDRR_METER_SRTCM) {
		srtcm(m, now, 0, PDRR_RED);
		pdrr_bucket_set(&m->second, 0, burst(m, set->ebs, m->cir), now);
	} else if (m->kind == PDRR_METER_TRTCM) {
		pdrr_bucket_set(&m->second, m->pir, burst(m, set->pbs, m->pir), now);
	}
	pdrr_bucket_set(&m->committed, m->cir, burst(m, set->cbs, m->cir), now);

	/* cb's credit has to be earned. */
	if (fresh && m->kind == PDRR_METER_CB)
		m->committed.tokens = m->mtu;
}

static void tsw_set(struct pdrr_meter *m, const struct pdrr_settings *set, u64 now)
{
	u64 window_ns = pdrr_ns(set->tsw_window);
	struct pdrr_tsw *t = &m->tsw;
	bool fresh = !t->committed;

	t->committed = pdrr_bytes_in(m->cir << TSW_SHIFT, window_ns);
	t->tolerated = pdrr_portion(t->committed, set->tsw_beta);
	t->peak = pdrr_bytes_in(m->pir << TSW_SHIFT, window_ns);
	if (m->pir)
		t->tolerated = min(t->tolerated, t->peak);
	if (fresh) {
		t->average = t->committed;
		t->last_ns = now;
	} else if (window_ns != t->window_ns) {
		u64 most = pdrr_bytes_in(PDRR_MAX_RATE << TSW_SHIFT, t->window_ns);

		t->average = pdrr_scale(min(t->average, most), window_ns, t->window_ns);
	}
	t->window_ns = window_ns;
}

static void cbm_set(struct pdrr_meter *m, const struct pdrr_settings *set, u64 capacity, u64 excess)
{
	struct pdrr_cbm *c = &m->cbm;
	u64 bytes;

	c->rtt_us = set->cbm_rtt ?: set->rtt;
	bytes = pdrr_bytes_in(excess, pdrr_ns(c->rtt_us));
	c->max = div_u64(bytes + m->mtu - 1, m->mtu);
	/* 2x / (1 + x), where x is the contract's share of the capacity */
	c->probability = min_t(u64, U32_MAX,
			       pdrr_scale(2 * m->cir, BIT_ULL(32), capacity + m->cir));
}

static void peter_set(struct pdrr_meter *m, u64 given, u64 contracts, u64 excess)
{
	u64 memory = pdrr_bytes_in(m->cir, PETER_MEMORY_MS * NSEC_PER_MSEC) + 2 * m->mtu;
	struct pdrr_peter *p = &m->peter;

	if (given)
		p->ratio = pdrr_portion(PETER_ONE, given);
	else
		p->ratio = min(div64_u64(excess * PETER_ONE, contracts), PETER_MAX_RATIO);
	memory = min(pdrr_scale(memory, p->ratio, PETER_ONE) + 1, PDRR_MAX_BYTES);
	p->max_credit = memory * PETER_ONE;
	p->credit = min(p->credit, p->max_credit);
}

static void exceed_set(struct pdrr_meter *m, const struct pdrr_settings *set,
		       const struct pdrr_link *link)
{
	u64 contracts = max(link->contracts, m->cir);
	u64 excess = link->capacity - min(contracts, link->capacity);
	u64 ratio = set->peter_ratio;

	m->exceed = set->exceed;
	if (m->exceed == PDRR_EXCEED_CBM && link->capacity)
		cbm_set(m, set, link->capacity, excess);
	else if (m->exceed == PDRR_EXCEED_PETER && m->cir && (link->capacity || ratio))
		peter_set(m, ratio, contracts, excess);
	else if (m->exceed != PDRR_EXCEED_DROP)
		m->exceed = PDRR_EXCEED_MARK;
}

/* The running state lasts until the kind of meter changes. */
void pdrr_meter_set(struct pdrr_meter *m, const struct pdrr_settings *set,
		    const struct pdrr_link *link, u64 now)
{
	if (m->kind != set->meter)
		memset(m, 0, sizeof(*m));
	m->kind = set->meter;
	if (m->kind == PDRR_METER_NONE)
		return;

	m->color_aware = set->color_aware;
	m->mtu = link->mtu;
	m->cir = pdrr_rate(pdrr_meter_contract(set), link->capacity);
	m->pir = 0;
	/* If one of the two is a share, the capacity may have moved it past the other. */
	if (set->pir && (m->kind == PDRR_METER_TSW || m->kind == PDRR_METER_TRTCM))
		m->pir = max(pdrr_rate(set->pir, link->capacity), m->cir);
	if (m->pir && set->pir & PDRR_SHARE && !link->capacity)
		m->pir = PDRR_MAX_RATE;

	if (m->kind == PDRR_METER_TSW)
		tsw_set(m, set, now);
	else
		buckets_set(m, set, now);
	exceed_set(m, set, link);
}

void pdrr_meter_report(const struct pdrr_meter *m, struct pdrr_settings *in_force)
{
	in_force->cir = m->cir;
	in_force->pir = m->pir;
	if (m->kind != PDRR_METER_TSW)
		in_force->cbs = m->committed.depth;
	if (m->kind == PDRR_METER_SRTCM)
		in_force->ebs = m->second.depth;
	else if (m->kind != PDRR_METER_TSW)
		in_force->pbs = m->second.depth;
	if (m->exceed == PDRR_EXCEED_CBM)
		in_force->cbm_rtt = m->cbm.rtt_us;
	if (m->exceed == PDRR_EXCEED_PETER)
		in_force->peter_ratio = m->peter.ratio * (PDRR_ONE / PETER_ONE);
}
