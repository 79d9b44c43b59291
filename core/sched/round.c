// SPDX-License-Identifier: GPL-2.0
/* The rarer steps of the round: inner groups, and queues that move between them.
 *
 * A group saves nothing, since its bulk flows would spend it.  It passes its sparse
 * packets up on a loan instead, of half what a flow may save, which its later turns repay.
 */
#include <linux/prefetch.h>

#include "round.h"

/* In quanta for each step of lane: how far in debt a group keeps that lane */
#define LANE_LOAN	2
/* Members that are tried for a packet to drop, where the longest is spared */
#define VICTIM_TRIES	4

/* @g must be zeroed. */
void pdrr_group_init(struct pdrr_round *r, struct pdrr_group *g, struct pdrr_group *parent)
{
	g->member.is_group = true;
	g->member.parent = parent;
	g->service = PDRR_DRY_SERVICE;
	if (parent)
		pdrr_member_set_credit(&g->member, r->quantum);
}

/* Charges @cost to a side account of @g, which earns and saves as @g does.
 * False, and no charge, if the account is empty.
 */
bool pdrr_group_afford(const struct pdrr_round *r, const struct pdrr_group *g, u32 *spent,
		       u32 cost)
{
	u32 most = r->quantum + pdrr_group_savings(r, g->member.parent) / 2;
	u32 clock = pdrr_group_clock(g->member.parent);
	s32 credit = pdrr_round_kept(r, clock - *spent, most);

	if (credit <= 0)
		return false;
	*spent = clock - credit + min_t(u32, cost, pdrr_round_max_debt(r));
	return true;
}

/* If @lane has run too far ahead, the first member of each slower lane takes turns.
 * Returns whether the turns go next.
 */
bool pdrr_group_prevent_starvation(const struct pdrr_round *r, struct pdrr_group *g, u8 lane)
{
	u32 lead = PDRR_LEAST_LEAD * r->quantum + pdrr_group_savings(r, g->member.parent);

	if (g->lane_bytes <= min(lead, PDRR_MOST_LEAD * r->quantum) * lane)
		return false;
	while (--lane) {
		struct pdrr_member *m;

		if (!g->lanes[lane - 1])
			continue;
		m = container_of(g->lanes[lane - 1], struct pdrr_member, lane_node);
		if (m->is_group)
			pdrr_ring_switch(g->lanes, &m->lane_node, &m->lane, PDRR_LANE_NONE);
		else
			pdrr_queue_switch(pdrr_as_queue(m), PDRR_LANE_NONE);
	}
	if (!g->turns)
		g->lane_bytes = 0;
	return g->turns;
}

static struct sk_buff *head_of(struct pdrr_ring *turn)
{
	struct pdrr_member *m = container_of(turn, struct pdrr_member, turn);

	return m->is_group ? NULL : pdrr_as_queue(m)->head;
}

/* Sending follows three pointers: to the queue, its packet and that packet's data.  Each of
 * the next three members is taken one step along, so no step waits for the one before.
 */
void pdrr_group_prefetch(const struct pdrr_group *g)
{
	struct pdrr_ring *turn = g->turns->next;
	struct sk_buff *skb = head_of(turn);

	if (skb)
		prefetch(skb_shinfo(skb));
	turn = turn->next;
	skb = head_of(turn);
	if (skb) {
		prefetchw(skb);
		prefetch(&skb->len);
		prefetch(&skb->end);
		prefetch(&skb->head);
	}
	turn = turn->next;
	prefetchw(turn);
	prefetchw(container_of(turn, struct pdrr_queue, member.turn));
}

/* A group that is alone needs no loan, and would start any contest in debt. */
static s32 loan_of(const struct pdrr_round *r, const struct pdrr_member *m)
{
	if (m->parent->listed < 2)
		return 0;
	return min_t(s32, pdrr_group_savings(r, m->parent), pdrr_round_max_debt(r)) / 2;
}

/* Puts @g in the best lane that it has a packet for.  What goes on the loan is a burst. */
void pdrr_group_offer(const struct pdrr_round *r, struct pdrr_group *g)
{
	struct pdrr_member *m = &g->member;
	u8 lane = pdrr_group_lane(g);

	if (lane) {
		u32 loan = LANE_LOAN * (lane - PDRR_LANE_BURST) * r->quantum;
		s32 left = pdrr_member_credit(m) + loan;

		if (left <= 0)
			lane = left + loan_of(r, m) > 0 ? PDRR_LANE_BURST : PDRR_LANE_NONE;
	}
	pdrr_ring_switch(m->parent->lanes, &m->lane_node, &m->lane, lane);
}

/* Makes an inner group pay for what was sent elsewhere. */
void pdrr_group_charge(struct pdrr_round *r, struct pdrr_group *g, u32 cost)
{
	pdrr_member_charge(r, &g->member, 0, min_t(u32, cost, pdrr_round_max_debt(r)),
			   PDRR_EXIT_DROPPED);
	pdrr_group_offer(r, g);
}

/* These two pass a change in an inner group on, up to the members of the top group. */
void pdrr_round_grow(struct pdrr_round *r, struct pdrr_group *g, u32 memory)
{
	for (; g != &r->top; g = g->member.parent) {
		struct pdrr_member *m = &g->member;

		if (!m->rank.memory) {
			pdrr_member_set_credit(m, pdrr_round_kept(r, pdrr_member_credit(m),
								  r->quantum));
			pdrr_member_list(m);
			r->joint += g->joint;
		}
		pdrr_rank_set(&m->parent->ranks, &m->rank, m->rank.memory + memory);
		pdrr_group_offer(r, g);
	}
}

/* Gives an inner group only so much of a member's share.  It keeps about a sixteenth at
 * least, which bounds the turns that it passes without sending.
 */
void pdrr_group_set_part(struct pdrr_group *g, u64 part, u64 whole)
{
	u64 more = whole - min(part, whole);

	g->member.surcharge = min_t(u64, div64_u64(more << PDRR_SURCHARGE_SHIFT, part), U8_MAX);
}

static u32 surcharged(const struct pdrr_round *r, const struct pdrr_member *m, u32 cost)
{
	if (likely(!m->surcharge))
		return cost;
	return min_t(u64, cost + ((u64)cost * m->surcharge >> PDRR_SURCHARGE_SHIFT),
		     pdrr_round_max_debt(r));
}

void pdrr_round_shrink(struct pdrr_round *r, struct pdrr_group *g, u32 memory, u32 cost, u8 how)
{
	for (; g != &r->top; g = g->member.parent) {
		struct pdrr_member *m = &g->member;

		pdrr_member_charge(r, m, memory, surcharged(r, m, cost), how);
		pdrr_group_offer(r, g);
		if (!m->rank.memory) {
			pdrr_member_unlist(m);
			r->joint -= g->joint;
			pdrr_rank_remove(&m->parent->ranks, &m->rank);
			pdrr_group_run_dry(r, g);
		}
	}
}

/* Takes a queue off the round with its packets, and returns their memory. */
static u32 detach(struct pdrr_round *r, struct pdrr_queue *queue)
{
	struct pdrr_member *m = &queue->member;
	u32 memory = m->rank.memory;

	pdrr_queue_leave(r, queue);
	m->rank.memory = 0;
	pdrr_group_shrink(r, m->parent, memory, 0, PDRR_EXIT_DROPPED);
	return memory;
}

void __pdrr_round_move(struct pdrr_round *r, struct pdrr_queue *queue, struct pdrr_group *to)
{
	u32 memory = detach(r, queue);

	queue->member.parent = to;
	pdrr_queue_join(r, queue, queue->member.lane);
	pdrr_queue_grow(r, queue, memory);
}

/* Hands the empty queue @to the packets that have @tag, so that its next cannot overtake them. */
void pdrr_round_adopt(struct pdrr_round *r, struct pdrr_queue *to, struct pdrr_queue *from,
		      u16 tag)
{
	s32 credit = pdrr_member_credit(&from->member);
	struct sk_buff *skb = from->head, *next;

	while (skb && pdrr_cb(skb)->tag != tag)
		skb = skb->next;
	if (!skb)
		return;

	detach(r, from);
	pdrr_member_set_credit(&from->member, credit);
	pdrr_member_set_credit(&to->member, r->quantum);
	skb = from->head;
	from->head = NULL;
	from->backlog = 0;
	for (; skb; skb = next) {
		next = skb->next;
		pdrr_round_add(r, pdrr_cb(skb)->tag == tag ? to : from, skb);
	}
}

static struct pdrr_member *longest_in(struct pdrr_group *g)
{
	return container_of(pdrr_rank_largest(&g->ranks), struct pdrr_member, rank);
}

static bool is_floored(struct pdrr_member *m)
{
	return !m->is_group && pdrr_cb(pdrr_as_queue(m)->tail)->floored;
}

/* A member that has no claim to go first, if there is one */
static struct pdrr_member *stand_in(struct pdrr_group *g)
{
	struct pdrr_ring *burst = g->lanes[PDRR_LANE_BURST - 1];

	if (burst)
		return container_of(burst, struct pdrr_member, lane_node);
	return g->turns ? container_of(g->turns, struct pdrr_member, turn) : longest_in(g);
}

static struct pdrr_member *victim_in(struct pdrr_member *m)
{
	while (m->is_group) {
		struct pdrr_group *g = pdrr_as_group(m);

		m = longest_in(g);
		if (is_floored(m))
			m = stand_in(g);
	}
	return m;
}

/* The longest queue in the longest group.  Among thousands of short queues that could be one
 * which a floor covers, or a host with no other, and these are spared.  The round must not
 * be empty.
 */
struct pdrr_queue *pdrr_round_longest(struct pdrr_round *r)
{
	struct pdrr_member *m = victim_in(&r->top.member);
	struct pdrr_ring *turn = r->top.turns;
	int i;

	for (i = 0; i < VICTIM_TRIES && turn && is_floored(m); i++, turn = turn->next)
		m = victim_in(container_of(turn, struct pdrr_member, turn));
	return pdrr_as_queue(m);
}
