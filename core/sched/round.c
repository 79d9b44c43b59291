// SPDX-License-Identifier: GPL-2.0
/* The rarer steps of the round: members that leave or move, and inner groups. */
#include "round.h"

/* @g must be zeroed. */
void pdrr_group_init(struct pdrr_group *g, struct pdrr_group *parent)
{
	g->member.is_group = true;
	g->member.parent = parent;
}

static __always_inline void unlist(struct pdrr_member *m)
{
	struct pdrr_group *g = m->parent;

	pdrr_ring_remove(&g->turns, &m->turn);
	pdrr_rank_remove(&g->ranks, &m->rank);
	g->listed--;
}

/* @queue must be empty.  It comes back sparse and free of debt. */
static __always_inline void leave(struct pdrr_round *r, struct pdrr_queue *queue)
{
	unlist(&queue->member);
	pdrr_round_count_active(r, -1);
	queue->member.bulk = false;
	queue->received = 0;
}

void __pdrr_round_leave(struct pdrr_round *r, struct pdrr_member *m)
{
	if (m->is_group)
		unlist(m);
	else
		leave(r, pdrr_as_queue(m));
}

/* Where nobody waits, nobody is owed anything. */
void pdrr_group_flush(struct pdrr_round *r, struct pdrr_group *g)
{
	while (g->turns)
		__pdrr_round_leave(r, container_of(g->turns, struct pdrr_member, turn));
	g->lane_bytes = 0;
	if (g == &r->top) {
		r->turns_left = 0;
		r->owed = 0;
	}
}

/* A group passes its sparse packets up, on a bounded loan from its later turns. */
static __always_inline void offer(const struct pdrr_round *r, struct pdrr_group *g)
{
	u8 lane = pdrr_group_lane(r, g);

	if (lane && g->member.deficit <= -(s32)(PDRR_LANE_LOAN * lane * r->quantum))
		lane = PDRR_LANE_NONE;
	pdrr_member_offer(&g->member, lane);
}

static void pass_turn(const struct pdrr_round *r, struct pdrr_member *m)
{
	m->deficit = min(m->deficit, 0) + r->quantum;
	m->parent->turns = m->turn.next;
}

/* Ends the turn of an empty queue.
 *
 * A debtor stays, or well-timed packets would win more than the fair rate.  So
 * does a bulk flow that has only just run dry, or calls would wait behind it.
 */
void pdrr_queue_rest(struct pdrr_round *r, struct pdrr_queue *queue)
{
	struct pdrr_member *m = &queue->member;

	if (m->deficit < 0 || (m->bulk && queue->received >= r->quantum)) {
		queue->received = 0;
		pass_turn(r, m);
	} else {
		leave(r, queue);
	}
}

void pdrr_group_rest(struct pdrr_round *r, struct pdrr_group *g)
{
	struct pdrr_member *m = &g->member;

	if (m->rank.memory || m->deficit < 0) {
		pass_turn(r, m);
		offer(r, g);
	} else {
		unlist(m);
	}
}

/* These two pass a change in an inner group on to the top.  @lane is the best that
 * the group may have gained.
 */
void pdrr_round_grow(struct pdrr_round *r, struct pdrr_group *g, u32 memory, u8 lane)
{
	pdrr_member_join(r, &g->member, memory);
	r->top.member.rank.memory += memory;
	if (lane > g->member.lane)
		offer(r, g);
}

static noinline void run_dry(struct pdrr_round *r, struct pdrr_group *g)
{
	pdrr_group_flush(r, g);
	pdrr_member_offer(&g->member, PDRR_LANE_NONE);
	if (!pdrr_round_memory(r))
		pdrr_group_flush(r, &r->top);
}

void pdrr_round_shrink(struct pdrr_round *r, struct pdrr_group *g, u32 memory, u32 cost, bool sent)
{
	r->top.member.rank.memory -= memory;
	pdrr_member_charge(r, &g->member, memory, cost, sent);
	if (g->member.rank.memory)
		offer(r, g);
	else
		run_dry(r, g);
}

/* Takes a queue off the round with its packets, and returns their memory. */
static u32 detach(struct pdrr_round *r, struct pdrr_queue *queue)
{
	struct pdrr_member *m = &queue->member;
	u32 memory = m->rank.memory;

	pdrr_member_offer(m, PDRR_LANE_NONE);
	unlist(m);
	pdrr_round_count_active(r, -1);
	m->rank.memory = 0;
	pdrr_round_count_backlogged(r, -1);
	pdrr_group_shrink(r, m->parent, memory, 0, false);
	return memory;
}

void __pdrr_round_move(struct pdrr_round *r, struct pdrr_queue *queue, struct pdrr_group *to)
{
	struct pdrr_member *m = &queue->member;
	u32 memory;

	if (!queue->head) {
		pdrr_round_leave(r, m);
		m->parent = to;
		return;
	}
	memory = detach(r, queue);
	m->parent = to;
	memset(&queue->codel, 0, sizeof(queue->codel));
	pdrr_round_count_backlogged(r, 1);
	pdrr_member_offer(m, pdrr_cb(queue->head)->lane);
	pdrr_member_grow(r, m, memory);
}

/* Hands @to the packets that have @tag, so that its next cannot overtake them. */
void pdrr_round_adopt(struct pdrr_round *r, struct pdrr_queue *to, struct pdrr_queue *from,
		      u16 tag)
{
	struct sk_buff *skb = from->head, *next;

	while (skb && pdrr_cb(skb)->tag != tag)
		skb = skb->next;
	if (!skb)
		return;

	detach(r, from);
	skb = from->head;
	from->head = NULL;
	from->backlog = 0;
	from->received = 0;
	for (; skb; skb = next) {
		next = skb->next;
		pdrr_round_add(r, pdrr_cb(skb)->tag == tag ? to : from, skb);
	}
}

/* The longest queue in the longest group.  The round must not be empty. */
struct pdrr_queue *pdrr_round_longest(struct pdrr_round *r)
{
	struct pdrr_member *m = &r->top.member;

	do {
		m = container_of(pdrr_rank_largest(&pdrr_as_group(m)->ranks),
				 struct pdrr_member, rank);
	} while (m->is_group);
	return pdrr_as_queue(m);
}
