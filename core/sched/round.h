/* SPDX-License-Identifier: GPL-2.0 */
/* Priority deficit round robin, after Kortebi, Oueslati and Roberts.
 *
 * A group gives each of its members a quantum a round.  A member is a flow's
 * queue or an inner group of queues: a host, or the newcomers.
 * A queue is sparse until it has received more than a quantum since it joined, and
 * sparse packets go first.
 *
 * All of a flow's packets stay in its own queue, so they cannot change order.
 * The priority FIFO is a lane of members whose next packet is sparse.  Small
 * packets have their own, so that a call does not wait behind full-size ones.
 */
#ifndef _PDRR_ROUND_H
#define _PDRR_ROUND_H

#include "../aqm/codel.h"
#include "../base/rank.h"
#include "../packet/cb.h"

/* The lanes may send this many bytes for each that the turns send. */
#define PDRR_LANE_RATIO		16
/* In quanta: a longer packet costs no more, and no debt is deeper. */
#define PDRR_MAX_COST		256
/* In quanta for each step of lane: how far a group may go into debt to use it. */
#define PDRR_LANE_LOAN		2
/* After this many turns with nothing sent, a packet goes on credit. */
#define PDRR_MAX_SPINS		4096

struct pdrr_member {
	struct pdrr_ring turn;
	struct pdrr_group *parent;	/* kept while off the round */
	s32 deficit;	/* includes the quantum of its next turn */
	u8 lane;	/* enum pdrr_lane */
	bool is_group;
	bool bulk;	/* a queue: its packets are not sparse */
	bool in_turn;	/* a group: its latest choice did not come from a lane */
	struct pdrr_rank rank;
	struct pdrr_ring lane_node;
};

struct pdrr_queue {
	struct sk_buff *head;
	struct sk_buff *tail;
	u32 backlog;	/* bytes on the wire */
	u32 received;	/* in this round, at most a quantum */
	struct pdrr_codel codel;
	struct pdrr_member member;
};

struct pdrr_group {
	struct pdrr_member member;
	struct pdrr_ring *turns;
	struct pdrr_ring *lanes[PDRR_LANE_SMALL];
	u32 listed;
	u32 lane_bytes;	/* bytes from the lanes that the turns have yet to match */
	struct pdrr_ranks ranks;
};

struct pdrr_round_counts {
	u64 sent;	/* bytes on the wire */
	u64 priority;	/* PB */
	u64 fictitious;	/* FB */
	u32 active;
	u32 backlogged;
};

struct pdrr_round {
	struct pdrr_group top;
	u32 quantum;
	/* The fictitious flow's quantum is spread over the turns of a round. */
	u32 turns_left;
	u32 unspread;
	u32 owed;	/* spread, but not yet matched by a backlogged flow */
	struct pdrr_round_counts counts;
	struct pdrr_round_counts *total;	/* of all rounds on the link */
};

void pdrr_group_init(struct pdrr_group *g, struct pdrr_group *parent);
void pdrr_group_flush(struct pdrr_round *r, struct pdrr_group *g);
void __pdrr_round_leave(struct pdrr_round *r, struct pdrr_member *m);
void pdrr_queue_rest(struct pdrr_round *r, struct pdrr_queue *queue);
void pdrr_group_rest(struct pdrr_round *r, struct pdrr_group *g);
void pdrr_round_grow(struct pdrr_round *r, struct pdrr_group *g, u32 memory, u8 lane);
void pdrr_round_shrink(struct pdrr_round *r, struct pdrr_group *g, u32 memory, u32 cost, bool sent);
void __pdrr_round_move(struct pdrr_round *r, struct pdrr_queue *queue, struct pdrr_group *to);
void pdrr_round_adopt(struct pdrr_round *r, struct pdrr_queue *to, struct pdrr_queue *from,
		      u16 tag);
struct pdrr_queue *pdrr_round_longest(struct pdrr_round *r);

static inline struct pdrr_queue *pdrr_as_queue(struct pdrr_member *m)
{
	return container_of(m, struct pdrr_queue, member);
}

static inline struct pdrr_group *pdrr_as_group(struct pdrr_member *m)
{
	return container_of(m, struct pdrr_group, member);
}

/* @m must be empty.  It comes back sparse and free of debt. */
static inline void pdrr_round_leave(struct pdrr_round *r, struct pdrr_member *m)
{
	if (pdrr_ring_linked(&m->turn))
		__pdrr_round_leave(r, m);
}

static inline void pdrr_round_move(struct pdrr_round *r, struct pdrr_queue *queue,
				   struct pdrr_group *to)
{
	if (queue->member.parent != to)
		__pdrr_round_move(r, queue, to);
}

/* Zero only if nothing is queued. */
static inline u32 pdrr_round_memory(const struct pdrr_round *r)
{
	return r->top.member.rank.memory;
}

static inline void pdrr_round_count_active(struct pdrr_round *r, int n)
{
	r->counts.active += n;
	r->total->active += n;
}

static inline void pdrr_round_count_backlogged(struct pdrr_round *r, int n)
{
	r->counts.backlogged += n;
	r->total->backlogged += n;
}

/* The lane that a packet of @len would get if it arrived now. */
static inline u8 pdrr_round_lane(const struct pdrr_round *r, const struct pdrr_queue *queue,
				 u32 len)
{
	if (queue->member.bulk || queue->received + len > r->quantum)
		return PDRR_LANE_NONE;
	return len > r->quantum / 4 ? PDRR_LANE_SPARSE : PDRR_LANE_SMALL;
}

/* The lane that @g would serve now. */
static inline u8 pdrr_group_lane(const struct pdrr_round *r, const struct pdrr_group *g)
{
	u8 lane = g->lanes[PDRR_LANE_SMALL - 1] ? PDRR_LANE_SMALL :
		  !!g->lanes[PDRR_LANE_SPARSE - 1];

	return lane && g->lane_bytes <= PDRR_LANE_RATIO * r->quantum ? lane : PDRR_LANE_NONE;
}

static __always_inline void pdrr_member_offer(struct pdrr_member *m, u8 lane)
{
	pdrr_ring_switch(m->parent->lanes, &m->lane_node, &m->lane, lane);
}

/* The same for a member that is in no lane. */
static __always_inline void pdrr_member_enter_lane(struct pdrr_member *m, unsigned long lane)
{
	if (lane)
		pdrr_ring_append(&m->parent->lanes[lane - 1], &m->lane_node);
	m->lane = lane;
}

static __always_inline void pdrr_member_join(struct pdrr_round *r, struct pdrr_member *m,
					     u32 memory)
{
	struct pdrr_group *g = m->parent;

	if (!pdrr_ring_linked(&m->turn)) {
		pdrr_ring_append(&g->turns, &m->turn);
		g->listed++;
		m->deficit = r->quantum;
		if (!m->is_group)
			pdrr_round_count_active(r, 1);
	}
	pdrr_rank_set(&g->ranks, &m->rank, m->rank.memory + memory);
}

static __always_inline void pdrr_member_grow(struct pdrr_round *r, struct pdrr_member *m,
					     u32 memory)
{
	struct pdrr_group *g = m->parent;

	pdrr_member_join(r, m, memory);
	if (g == &r->top)
		g->member.rank.memory += memory;
	else
		pdrr_round_grow(r, g, memory, m->lane);
}

/* The packet's control block must be complete. */
static __always_inline void pdrr_round_add(struct pdrr_round *r, struct pdrr_queue *queue,
					   struct sk_buff *skb)
{
	u32 len = pdrr_cb(skb)->len, memory = pdrr_cb(skb)->memory;
	u8 lane = pdrr_cb(skb)->lane;

	skb->next = NULL;
	if (queue->head) {
		queue->tail->next = skb;
	} else {
		queue->head = skb;
		pdrr_round_count_backlogged(r, 1);
		pdrr_member_enter_lane(&queue->member, lane);
	}
	queue->tail = skb;
	queue->backlog += len;
	queue->received = min(queue->received + len, r->quantum);
	queue->member.bulk = !lane;
	pdrr_member_grow(r, &queue->member, memory);
}

static inline u32 pdrr_round_cost(const struct pdrr_round *r, u32 len)
{
	if (likely(len <= PDRR_MAX_COST * PDRR_MIN_QUANTUM))
		return len;
	return min(len, PDRR_MAX_COST * r->quantum);
}

/* A queue sends while its head fits.  A group cannot know its next packet
 * without choosing it, so it sends while it has any credit.
 */
static inline bool pdrr_member_may_send(const struct pdrr_round *r, struct pdrr_member *m)
{
	if (m->is_group)
		return m->deficit > 0;
	return m->deficit >= (s32)pdrr_round_cost(r, pdrr_cb(pdrr_as_queue(m)->head)->len);
}

static inline void pdrr_round_spread(struct pdrr_round *r)
{
	u32 part;

	if (!r->turns_left) {
		r->turns_left = r->top.listed;
		r->unspread = r->quantum;
	}
	part = r->unspread / r->turns_left--;
	r->unspread -= part;
	r->owed += part;
}

static __always_inline void pdrr_round_end_turn(struct pdrr_round *r, struct pdrr_group *g,
						struct pdrr_member *m)
{
	if (g == &r->top)
		pdrr_round_spread(r);
	if (m->is_group) {
		pdrr_group_rest(r, pdrr_as_group(m));
	} else if (!m->rank.memory) {
		pdrr_queue_rest(r, pdrr_as_queue(m));
	} else {
		m->bulk = true;
		m->deficit += r->quantum;
		pdrr_as_queue(m)->received = r->quantum;
		g->turns = m->turn.next;
	}
}

static __always_inline struct pdrr_member *pdrr_group_next(struct pdrr_round *r,
							   struct pdrr_group *g)
{
	unsigned long lane = pdrr_group_lane(r, g);
	int spins;

	g->member.in_turn = !lane;
	if (lane)
		return container_of(g->lanes[lane - 1], struct pdrr_member, lane_node);

	for (spins = PDRR_MAX_SPINS; ; spins--) {
		struct pdrr_member *m = container_of(g->turns, struct pdrr_member, turn);

		if (m->rank.memory && (pdrr_member_may_send(r, m) || unlikely(spins <= 0)))
			return m;
		pdrr_round_end_turn(r, g, m);
	}
}

/* The queue that sends next.  The round must not be empty. */
static __always_inline struct pdrr_queue *pdrr_round_next(struct pdrr_round *r)
{
	struct pdrr_member *m = &r->top.member;

	do {
		m = pdrr_group_next(r, pdrr_as_group(m));
	} while (m->is_group);
	return pdrr_as_queue(m);
}

/* Leaves it to the caller to bring @m's lane up to date. */
static __always_inline void pdrr_member_charge(struct pdrr_round *r, struct pdrr_member *m,
					       u32 memory, u32 cost, bool sent)
{
	struct pdrr_group *g = m->parent;

	m->rank.memory -= memory;
	m->deficit -= cost;
	if (unlikely(m->deficit < 0))
		m->deficit = max_t(s32, m->deficit, -PDRR_MAX_COST * r->quantum);
	if (!sent)
		return;
	if (!g->member.in_turn) {
		g->lane_bytes += cost;
		if (m->lane)
			g->lanes[m->lane - 1L] = m->lane_node.next;
	} else if (g->lane_bytes) {
		g->lane_bytes -= min(g->lane_bytes, PDRR_LANE_RATIO * cost);
	}
}

static __always_inline void pdrr_group_shrink(struct pdrr_round *r, struct pdrr_group *g,
					      u32 memory, u32 cost, bool sent)
{
	if (g != &r->top) {
		pdrr_round_shrink(r, g, memory, cost, sent);
		return;
	}
	g->member.rank.memory -= memory;
	if (!g->member.rank.memory)
		pdrr_group_flush(r, g);
}

/* Removes the head of @queue, which pays for @len bytes. */
static __always_inline struct sk_buff *pdrr_round_take(struct pdrr_round *r,
						       struct pdrr_queue *queue, u32 len, bool sent)
{
	struct sk_buff *skb = queue->head, *next = skb->next;
	u32 memory = pdrr_cb(skb)->memory, cost = pdrr_round_cost(r, len);
	struct pdrr_member *m = &queue->member;

	skb->next = NULL;
	queue->head = next;
	queue->backlog -= pdrr_cb(skb)->len;
	if (!next)
		pdrr_round_count_backlogged(r, -1);
	pdrr_member_charge(r, m, memory, cost, sent);
	if (m->lane)
		pdrr_member_offer(m, next ? pdrr_cb(next)->lane : PDRR_LANE_NONE);
	pdrr_group_shrink(r, m->parent, memory, cost, sent);
	return skb;
}

/* Takes the head of the queue that pdrr_round_next() chose.
 *
 * The fictitious flow is given bytes only as backlogged flows send theirs.  So
 * rounds of sparse flows alone, which are as short as a busy period, add nothing.
 */
static __always_inline struct sk_buff *pdrr_round_send(struct pdrr_round *r,
						       struct pdrr_queue *queue)
{
	const struct pdrr_cb *cb = pdrr_cb(queue->head);
	u32 len = cb->len;

	r->counts.sent += len;
	r->total->sent += len;
	if (cb->priority) {
		r->counts.priority += len;
		r->total->priority += len;
	} else {
		u32 matched = min(r->owed, len);

		r->owed -= matched;
		if (unlikely(r->owed))
			r->owed = min(r->owed, 2 * r->quantum);
		r->counts.fictitious += matched;
		r->total->fictitious += matched;
	}
	return pdrr_round_take(r, queue, len, true);
}

#endif
