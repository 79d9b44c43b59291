// SPDX-License-Identifier: GPL-2.0
/* While a flow's packets are late, signals come interval / sqrt(count) apart.  Each raises
 * the count, the more the later the packet is.  While they are not late the count fades,
 * so a flow that is late again soon resumes near the rate that it needed.
 *
 * A flow whose queue is long after a long spell is unresponsive.  For the rest of that
 * spell it loses what has waited for twice the target.  A queue that empties ends it.
 */
#include "codel.h"

#define TARGETS_PER_RTT	20
/* Spells are timed in units of 65 us, which wrap after three days. */
#define SPELL_SHIFT	16
/* A long spell and a long queue, in intervals; and that queue in packets */
#define LONG_SPELL	8
#define LONG_DELAY	2
#define LONG_QUEUE	4
/* In packets: what is trimmed to this still takes every turn. */
#define SHORT_QUEUE	2
/* A signal raises the count by one, and by this for each interval of delay, up to one. */
#define DELAY_GAIN	20
#define FADE_SHIFT	6

/* A flow heeds if it needs fewer signals than one in so many packets. */
#define EASED_PER_SIGNAL 16
#define MOST_EASED	(9 * EASED_PER_SIGNAL)
#define MOST_HEED	15

static u64 signal_gap(const struct pdrr_codel *c, const struct pdrr_codel_params *p)
{
	return div_u64(p->interval_ns << 8, int_sqrt((unsigned long)c->count << 16));
}

/* A high count falls in proportion, so that none takes long to fade. */
static void fade(struct pdrr_codel *c, const struct pdrr_codel_params *p, u64 now)
{
	u64 gap, steps;

	if (!c->count || now < c->next_ns)
		return;
	gap = signal_gap(c, p);
	steps = div64_u64(now - c->next_ns, gap) + 1;
	c->count -= min_t(u64, steps * (1 + (c->count >> FADE_SHIFT)), c->count);
	c->next_ns += steps * gap;
}

/* A flow at rest must be late for a whole interval to get a signal. */
static void start_spell(struct pdrr_codel *c, const struct pdrr_codel_params *p, u64 now)
{
	if (now > c->next_ns + p->interval_ns)
		fade(c, p, now);
	c->late = true;
	c->spell_start = now >> SPELL_SHIFT;
	c->next_ns = c->count ? max(c->next_ns, now) : now + p->interval_ns;
	c->count = c->count ?: 1;
}

static bool ignores_signals(const struct pdrr_codel *c, const struct pdrr_codel_params *p,
			    const struct pdrr_codel_packet *packet, u64 now)
{
	u32 spell = (now >> SPELL_SHIFT) - c->spell_start;

	return packet->delay_ns > LONG_DELAY * p->interval_ns &&
	       packet->behind >= LONG_QUEUE * packet->len &&
	       (u64)spell << SPELL_SHIFT >= LONG_SPELL * p->interval_ns;
}

static void note_answer(struct pdrr_codel *c)
{
	c->heed = clamp(c->heed + c->eased / EASED_PER_SIGNAL - 1, 0, MOST_HEED);
	c->eased = 0;
}

static void quicken(struct pdrr_codel *c, const struct pdrr_codel_params *p,
		    const struct pdrr_codel_packet *packet)
{
	u64 delay_ns = packet->behind ? min(packet->delay_ns, p->interval_ns) : 0;
	u32 count = c->count + 1 + div64_u64(DELAY_GAIN * delay_ns, p->interval_ns);

	c->count = min_t(u32, count, U16_MAX);
	c->next_ns += signal_gap(c, p);
}

/* A flow's last packet is never dropped.  The count rises all the same, so that TCP
 * keeps its queue short where a round outlasts the target.
 */
enum pdrr_codel_verdict pdrr_codel_judge(struct pdrr_codel *c, const struct pdrr_codel_params *p,
					 const struct pdrr_codel_packet *packet, u64 now)
{
	bool late = packet->delay_ns > packet->target_ns && packet->behind >= p->tolerated;
	bool is_short = packet->behind < SHORT_QUEUE * packet->len;

	if ((!late || is_short) && c->count > 1 && c->eased < MOST_EASED)
		c->eased++;
	if (!late) {
		pdrr_codel_end_spell(c);
		fade(c, p, now);
		return PDRR_CODEL_PASS;
	}
	if (!c->late)
		start_spell(c, p, now);

	c->unresponsive = c->unresponsive ? !!packet->behind : ignores_signals(c, p, packet, now);
	if (c->unresponsive) {
		c->heed = 0;
		if (!is_short && packet->delay_ns > 2 * packet->target_ns)
			return PDRR_CODEL_DROP;
	}
	if (now < c->next_ns)
		return PDRR_CODEL_PASS;
	note_answer(c);
	quicken(c, p, packet);
	return packet->behind ? PDRR_CODEL_SIGNAL : PDRR_CODEL_MARK;
}

void pdrr_codel_set(struct pdrr_codel_params *p, const struct pdrr_settings *set,
		    const struct pdrr_link *link)
{
	u64 rtt_ns = pdrr_ns(set->rtt);
	u64 asked_ns = pdrr_ns(set->target) ?: div_u64(rtt_ns, TARGETS_PER_RTT);
	u64 target_ns = max(asked_ns, pdrr_ns_for(link->mtu * 3 / 2, link->capacity));

	/* What a slow link adds to the target, it adds to the round trip too. */
	p->interval_ns = max(rtt_ns + target_ns - asked_ns, 2 * target_ns);
	/* Under ingress a drop has already used the link: a longer queue is the lesser evil. */
	p->tolerated = set->ingress ? link->mtu * 5 / 2 : 0;
	p->target_ns = set->aqm == PDRR_AQM_CODEL ? target_ns : U64_MAX;
}
