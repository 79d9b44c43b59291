// SPDX-License-Identifier: GPL-2.0
/* While a flow's packets are late, signals come interval / sqrt(count) apart and
 * each raises the count.  While they are not, the count falls at least as fast,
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
#define FADE_SHIFT	4

#define EASED		8
#define HEED_STEP	4
#define MOST_HEED	15

static u64 signal_gap(const struct pdrr_codel *c, const struct pdrr_codel_params *p)
{
	return div_u64(p->interval_ns << 8, int_sqrt((unsigned long)c->count << 16));
}

/* A high count falls in proportion, or the tails of bursts would keep it up. */
static void fade(struct pdrr_codel *c, const struct pdrr_codel_params *p, u64 now)
{
	u64 gap, steps;

	if (c->count <= 1) {
		c->count = 0;
	} else if (now >= c->next_ns) {
		gap = signal_gap(c, p);
		steps = div64_u64(now - c->next_ns, gap) + 1;
		c->count -= min_t(u64, steps * (1 + (c->count >> FADE_SHIFT)), c->count);
		c->next_ns += steps * gap;
	}
}

static void start_spell(struct pdrr_codel *c, const struct pdrr_codel_params *p, u64 now)
{
	fade(c, p, now);
	c->late = true;
	c->spell_start = now >> SPELL_SHIFT;
	c->count = c->count ?: 1;
	c->next_ns = now + signal_gap(c, p);
}

static bool ignores_signals(const struct pdrr_codel *c, const struct pdrr_codel_params *p,
			    const struct pdrr_codel_packet *packet, u64 now)
{
	u32 spell = (now >> SPELL_SHIFT) - c->spell_start;

	return packet->delay_ns > LONG_DELAY * p->interval_ns &&
	       packet->behind >= LONG_QUEUE * packet->len &&
	       (u64)spell << SPELL_SHIFT >= LONG_SPELL * p->interval_ns;
}

static void signal(struct pdrr_codel *c, const struct pdrr_codel_params *p, u64 now)
{
	if (c->eased == EASED)
		c->heed = min(c->heed + HEED_STEP, MOST_HEED);
	else if (c->heed)
		c->heed--;
	c->eased = 0;
	if (c->count < U16_MAX)
		c->count++;
	c->next_ns = max(c->next_ns + signal_gap(c, p), now);
}

/* A flow's last packet is never dropped.  The count rises all the same, so that TCP
 * keeps its queue short where a round outlasts the target.
 */
enum pdrr_codel_verdict pdrr_codel_judge(struct pdrr_codel *c, const struct pdrr_codel_params *p,
					 const struct pdrr_codel_packet *packet, u64 now)
{
	bool late = packet->delay_ns > packet->target_ns && packet->behind >= p->tolerated;
	bool is_short = packet->behind < SHORT_QUEUE * packet->len;

	if ((!late || is_short) && c->count > 1 && c->eased < EASED)
		c->eased++;
	if (!late) {
		pdrr_codel_drained(c);
		fade(c, p, now);
		return PDRR_CODEL_PASS;
	}
	if (!c->late)
		start_spell(c, p, now);

	c->unresponsive = c->unresponsive ? !!packet->behind : ignores_signals(c, p, packet, now);
	if (c->unresponsive) {
		c->heed = 0;
		c->next_ns = now;
		return !is_short && packet->delay_ns > 2 * packet->target_ns ? PDRR_CODEL_DROP :
									       PDRR_CODEL_PASS;
	}
	if (now < c->next_ns)
		return PDRR_CODEL_PASS;
	signal(c, p, now);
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
	p->tolerated = set->ingress ? link->mtu * 3 / 2 : 0;
	p->target_ns = set->aqm == PDRR_AQM_CODEL ? target_ns : U64_MAX;
}
