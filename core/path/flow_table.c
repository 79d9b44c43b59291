// SPDX-License-Identifier: GPL-2.0
/* Flows are created, aged and evicted here, so that a flood of new ones evicts only itself.
 *
 * A flow starts on probation, where any new flow may take its entry once its queue
 * is empty.  It is proven by being admitted and sending a second packet, and then
 * keeps its entry until it times out.
 *
 * Work that can wait (its rate, its host, its place in the order of eviction) is done
 * in a review, once in each of the class's windows.
 */
#include "../packet/host_key.h"
#include "../packet/kind.h"
#include "class.h"
#include "flow_table.h"
#include "inherit.h"
#include "place.h"
#include "standing.h"
#include "top_flows.h"
#include "triple.h"

/* A sixteenth of the table is kept for probation. */
#define PROBATION_SHIFT	4
#define EVICTION_TRIES	4

static_assert(sizeof(struct pdrr_flow) <= 256);
static_assert(offsetof(struct pdrr_flow, queue.member.rank.peers) <= 192);

static struct kmem_cache *flow_cache __read_mostly;

/* Entries beyond max_flows, so that the exemptions hold in a full table. */
static const u8 reserve[] = { [PDRR_KIND_CONTROL] = 64, [PDRR_KIND_LOOKUP] = 32 };

int pdrr_flow_cache_create(void)
{
	flow_cache = KMEM_CACHE(pdrr_flow, SLAB_HWCACHE_ALIGN | SLAB_ACCOUNT);
	return flow_cache ? 0 : -ENOMEM;
}

void pdrr_flow_cache_destroy(void)
{
	kmem_cache_destroy(flow_cache);
}

/* Takes the flow off its list, the proven or those on probation. */
static __always_inline void unfile(struct pdrr_flows *flows, struct pdrr_flow *flow)
{
	if (flow->proven) {
		pdrr_ring_remove(&flows->proven, &flow->use);
		flows->proven_count--;
		flow->proven = false;
	} else {
		pdrr_ring_remove(&flows->probation, &flow->use);
	}
}

/* Marks the flow as the most recently used.  "watch" must evict as "off" does. */
void pdrr_flow_touch(struct pdrr_sched *q, struct pdrr_flow *flow)
{
	u32 max_flows = q->set.max_flows;
	struct pdrr_flows *flows = &q->flows;
	bool proven = flow->proven;

	unfile(flows, flow);
	if (flow->state >= PDRR_ADMITTED ||
	    (flow->state == PDRR_WAITING &&
	     pdrr_flow_class(flow)->admission == PDRR_ADMISSION_WATCH))
		flow->proven = proven ||
			       flows->proven_count < max_flows - (max_flows >> PROBATION_SHIFT);
	flows->proven_count += flow->proven;
	pdrr_ring_append(flow->proven ? &flows->proven : &flows->probation, &flow->use);
}

static void unprotect(struct pdrr_sched *q, struct pdrr_flow *flow)
{
	if (flow->state >= PDRR_ADMITTED)
		pdrr_count(q, pdrr_flow_class(flow), PDRR_COUNT_PROTECTED_FLOWS, -1);
	if (flow->floor.held)
		pdrr_standing_drop_floor(q, flow);
	flow->state = PDRR_NEW;
}

static bool timed_out(const struct pdrr_sched *q, const struct pdrr_flow *flow, u64 now)
{
	return now - flow->last_ns >= pdrr_ns(q->set.flow_timeout);
}

/* As before its first packet, but for its queue's place and its entry. */
static __always_inline void start_afresh(struct pdrr_flow *flow)
{
	flow->review_ns = 0;
	flow->bytes = 0;
	flow->rate = 0;
	flow->load = PDRR_LOAD_NONE;
	flow->elephant = false;
	flow->pressing = false;
	flow->floor = (struct pdrr_floor){};
}

static void end_window(struct pdrr_sched *q, const struct pdrr_arrival *a, struct pdrr_flow *flow,
		       u64 start_ns)
{
	u64 now = a->now;
	struct pdrr_window w = {
		.rate = pdrr_per_second(flow->bytes, now - start_ns),
		.ns = now - start_ns,
		.epochs = min_t(u64, (now >> PDRR_EPOCH_SHIFT) - (start_ns >> PDRR_EPOCH_SHIFT),
				U8_MAX),
	};

	pdrr_standing_review(q, a, flow, &w);
	if (pdrr_flow_is_tcp(flow) && a->len > q->link.mtu / 2)
		q->transfers.bytes += flow->bytes;
	flow->rate = min_t(u64, w.rate, U32_MAX);
	flow->bytes = 0;
	flow->last_ns = now;
	flow->review_ns = now + a->cl->window_ns;
	if (q->set.top_flows && !flow->top)
		pdrr_top_flows_offer(q, flow, now);
}

/* The first review comes with the second packet. */
void pdrr_flow_review(struct pdrr_sched *q, const struct pdrr_arrival *a, struct pdrr_flow *flow)
{
	u64 start_ns = flow->review_ns ? pdrr_flow_window_start(flow) : flow->last_ns;
	u64 bulk_ns = 0;

	if (timed_out(q, flow, a->now) && !flow->queue.head) {
		unprotect(q, flow);
		start_afresh(flow);
	} else if (a->now - start_ns >= a->cl->window_ns) {
		if (flow->queue.greedy || flow->floor.lapsed)
			bulk_ns = a->now - start_ns;
		end_window(q, a, flow, start_ns);
	} else {
		flow->review_ns = start_ns + a->cl->window_ns;
		if (flow->state == PDRR_ADMITTED || flow->state == PDRR_SETTLED)
			flow->load = pdrr_standing_load(flow);
	}
	pdrr_place_review(q, a, flow, bulk_ns);
	pdrr_flow_touch(q, flow);
}

/* Unlinks a flow whose queue is empty, so that its memory can be freed or used again. */
static __always_inline void forget(struct pdrr_sched *q, struct pdrr_flow *flow)
{
	struct pdrr_class *cl = pdrr_flow_class(flow);

	if (unlikely(flow->top))
		pdrr_top_flows_remove(&q->flows, flow);
	unfile(&q->flows, flow);
	unprotect(q, flow);
	if (flow->in_wait)
		pdrr_place_leave_wait(q, flow, &cl->round.top);
	pdrr_table_remove(&q->table, &flow->entry);
	if (flow->host)
		pdrr_host_put(q, flow->host);
	pdrr_class_put(cl);
	q->flows.count--;
}

static void destroy(struct pdrr_sched *q, struct pdrr_flow *flow)
{
	forget(q, flow);
	pdrr_table_free(&q->table, flow_cache, flow);
}

static struct pdrr_flow *oldest(struct pdrr_ring *ring)
{
	return container_of(ring, struct pdrr_flow, use);
}

/* One that holds packets goes to the back instead. */
static struct pdrr_flow *oldest_if_empty(struct pdrr_ring **ring)
{
	if (!oldest(*ring)->queue.head)
		return oldest(*ring);
	pdrr_ring_rotate(ring);
	return NULL;
}

static __always_inline struct pdrr_flow *expired(const struct pdrr_sched *q,
						 struct pdrr_ring **ring, u64 now)
{
	return *ring && timed_out(q, oldest(*ring), now) ? oldest_if_empty(ring) : NULL;
}

static __always_inline struct pdrr_flow *any_expired(struct pdrr_sched *q, u64 now)
{
	return expired(q, &q->flows.proven, now) ?: expired(q, &q->flows.probation, now);
}

static bool is_full(const struct pdrr_sched *q)
{
	return q->flows.count >= q->set.max_flows;
}

/* The table is still full: its flows are busy, or it holds more than max_flows. */
static noinline bool squeeze_in(struct pdrr_sched *q, const struct pdrr_arrival *a)
{
	struct pdrr_flow *flow;
	int i;

	for (i = 0; i < EVICTION_TRIES && is_full(q) && q->flows.probation; i++) {
		flow = oldest_if_empty(&q->flows.probation);
		if (flow)
			destroy(q, flow);
	}
	return q->flows.count < q->set.max_flows +
				reserve[pdrr_packet_kind(a->skb, &a->headers)];
}

/* The cgroup's limit can end the table's growth before max_flows does. */
static noinline struct pdrr_flow *alloc_or_evict(struct pdrr_sched *q)
{
	struct pdrr_flow *flow = pdrr_table_alloc(&q->table, flow_cache);
	int i;

	if (flow)
		return flow;
	for (i = 0; i < EVICTION_TRIES && !flow && q->flows.probation; i++)
		flow = oldest_if_empty(&q->flows.probation);
	if (flow)
		forget(q, flow);
	return flow;
}

/* Marks a flow's packets in the shared queue.  The low bits have chosen the bucket. */
static u16 tag_of(u32 hash)
{
	return hash >> 16;
}

struct pdrr_flow *pdrr_flow_create(struct pdrr_sched *q, const struct pdrr_arrival *a, u32 hash)
{
	struct pdrr_flow *flow = any_expired(q, a->now);
	struct pdrr_class *cl = a->cl;

	if (!flow && is_full(q) && q->flows.probation)
		flow = oldest_if_empty(&q->flows.probation);
	if (flow)
		forget(q, flow);
	if (unlikely(is_full(q)) && !squeeze_in(q, a))
		goto no_room;
	flow = flow ?: alloc_or_evict(q);
	if (!flow || !pdrr_table_insert(&q->table, &flow->entry, cl, &a->headers.key, hash))
		goto no_room;

	pdrr_ring_append(&q->flows.probation, &flow->use);
	q->flows.count++;
	cl->refs++;
	start_afresh(flow);
	flow->last_ns = a->now;
	flow->bytes = a->len;
	flow->deferred = false;
	flow->host = pdrr_has_hosts(cl) ? pdrr_host_get(q, a) : NULL;
	pdrr_queue_init(&cl->round, &flow->queue, &cl->round.top);
	flow->recent = flow->queue.member.spent;
	pdrr_inherit(q, a, flow);
	if (cl->shared.head && cl->shared.member.rank.memory <= 2 * PDRR_SHARED_MEMORY)
		pdrr_round_adopt(&cl->round, &flow->queue, &cl->shared, tag_of(hash));
	return flow;

no_room:
	pdrr_cb(a->skb)->tag = tag_of(hash);
	if (flow)
		pdrr_table_free(&q->table, flow_cache, flow);
	return NULL;
}

/* Under srchost, dsthost and hosts, all that a host or a pair sends counts as one flow.
 * Under flowblind there are none.
 */
struct pdrr_flow *pdrr_flow_find_coarse(struct pdrr_sched *q, struct pdrr_arrival *a)
{
	u8 mode = a->cl->flowmode;
	struct pdrr_flow *flow;
	struct pdrr_key own;

	if (mode == PDRR_FLOWBLIND)
		return NULL;
	own = a->headers.key;
	pdrr_hosts_key(a->skb, mode != PDRR_DSTHOST, mode != PDRR_SRCHOST, q->set.nat,
		       &a->headers.key);
	flow = pdrr_flow_find(q, a);
	a->headers.key = own;
	return flow;
}

/* Frees up to @most flows that have timed out.  True if more may be left. */
bool pdrr_flows_reap(struct pdrr_sched *q, int most, u64 now)
{
	while (most--) {
		struct pdrr_flow *flow = any_expired(q, now);

		if (flow)
			destroy(q, flow);
		else if (!pdrr_triple_reap(q, now))
			return false;
	}
	return true;
}

/* Every queue must be empty.  This runs without the lock, and may sleep. */
void pdrr_flows_clear(struct pdrr_sched *q)
{
	struct pdrr_flows *flows = &q->flows;

	while (flows->count) {
		destroy(q, oldest(flows->probation ?: flows->proven));
		cond_resched();
	}
	while (pdrr_triple_reap(q, U64_MAX))
		cond_resched();
}
