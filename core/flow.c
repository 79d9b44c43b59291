// SPDX-License-Identifier: GPL-2.0
/* A flow starts on probation, where any new flow may take its entry once its queue
 * is empty.  It is proven by being admitted and sending a second packet, and then
 * keeps its entry until it times out.  So a flood evicts only itself.
 *
 * All that need not be done for each packet is done in a review, once a window.
 */
#include "class.h"
#include "flow.h"

/* A sixteenth of the table is kept for probation. */
#define PROBATION_SHIFT	4
#define EVICTION_TRIES	4
#define TCP_ELEPHANT_SHIFT 3

/* The flows of one host form a group, which lasts as long as they do. */
struct pdrr_host {
	struct pdrr_entry entry;
	u32 flows;
	struct pdrr_group group;
};

static_assert(sizeof(struct pdrr_flow) <= 256);
static_assert(offsetof(struct pdrr_flow, queue.member.rank.peers) <= 192);
static_assert(sizeof(struct pdrr_host) <= 384);

static struct kmem_cache *flow_cache __read_mostly;
static struct kmem_cache *host_cache __read_mostly;

/* Entries beyond max_flows, so that the exemptions hold in a full table. */
static const u8 reserve[] = { [PDRR_KIND_CONTROL] = 64, [PDRR_KIND_LOOKUP] = 32 };

int pdrr_flow_caches_create(void)
{
	flow_cache = KMEM_CACHE(pdrr_flow, SLAB_HWCACHE_ALIGN | SLAB_ACCOUNT);
	host_cache = KMEM_CACHE(pdrr_host, SLAB_HWCACHE_ALIGN | SLAB_ACCOUNT);
	return flow_cache && host_cache ? 0 : -ENOMEM;
}

void pdrr_flow_caches_destroy(void)
{
	kmem_cache_destroy(host_cache);
	kmem_cache_destroy(flow_cache);
}

/* NULL if there is no room: the flow then counts as a host of its own. */
static struct pdrr_host *host_get(struct pdrr_sched *q, struct pdrr_arrival *a)
{
	struct pdrr_class *cl = a->cl;
	struct pdrr_host *host;
	struct pdrr_entry *e;
	struct pdrr_key key;
	u32 hash;

	pdrr_host_key(a->skb, cl->flowmode == PDRR_DUAL_DSTHOST, q->set[TCA_PDRR_NAT], &key);
	hash = pdrr_table_hash(&q->table, cl->salt, &key);
	e = pdrr_table_find(&q->table, cl, &key, hash);
	if (e) {
		host = container_of(e, struct pdrr_host, entry);
	} else {
		host = pdrr_table_alloc(&q->table, host_cache);
		if (!host)
			return NULL;
		if (!pdrr_table_insert(&q->table, &host->entry, cl, &key, hash)) {
			pdrr_table_free(&q->table, host_cache, host);
			return NULL;
		}
		pdrr_group_init(&host->group, &cl->round.top);
	}
	host->flows++;
	return host;
}

static void host_put(struct pdrr_sched *q, struct pdrr_class *cl, struct pdrr_host *host)
{
	if (--host->flows)
		return;
	pdrr_round_leave(&cl->round, &host->group.member);
	pdrr_table_remove(&q->table, &host->entry);
	pdrr_table_free(&q->table, host_cache, host);
}

static bool has_hosts(const struct pdrr_class *cl)
{
	return cl->flowmode == PDRR_DUAL_SRCHOST || cl->flowmode == PDRR_DUAL_DSTHOST;
}

/* The group that it belongs to when it is no newcomer. */
struct pdrr_group *pdrr_flow_home(const struct pdrr_flow *flow)
{
	return flow->host ? &flow->host->group : &pdrr_flow_class(flow)->round.top;
}

/* The settings may have changed, or conntrack may only now know the inside host. */
static void check_host(struct pdrr_sched *q, struct pdrr_flow *flow, struct pdrr_arrival *a)
{
	struct pdrr_host *old = flow->host;
	struct pdrr_class *cl = a->cl;

	if (a->headers.flags || (!old && !has_hosts(cl)))
		return;
	flow->host = has_hosts(cl) ? host_get(q, a) : NULL;
	if (flow->queue.member.parent != &cl->newcomers)
		pdrr_round_move(&cl->round, &flow->queue, pdrr_flow_home(flow));
	if (old)
		host_put(q, cl, old);
}

/* A flow that has missed a whole window is measured up to now. */
u64 pdrr_flow_rate(const struct pdrr_flow *flow, u64 now)
{
	u64 ns = now - flow->window_start_ns, window_ns = pdrr_flow_class(flow)->window_ns;

	if (ns >= 2 * window_ns)
		return now - flow->last_ns > NSEC_PER_SEC ? 0 : pdrr_per_second(flow->bytes, ns);
	return flow->rate ?: pdrr_per_second(flow->bytes, max(ns, window_ns));
}

static void top_remove(struct pdrr_flows *flows, struct pdrr_flow *flow)
{
	int i = 0;

	while (flows->top[i] != flow)
		i++;
	flows->top[i] = flows->top[--flows->top_count];
	flow->top = false;
}

static void top_offer(struct pdrr_sched *q, struct pdrr_flow *flow, u64 now)
{
	struct pdrr_flows *flows = &q->flows;
	struct pdrr_flow *lightest = flow;
	u64 least = flow->rate, rate;
	int i;

	if (flows->top_count == PDRR_TOP_FLOWS_MAX) {
		for (i = 0; i < PDRR_TOP_FLOWS_MAX; i++) {
			rate = pdrr_flow_rate(flows->top[i], now);
			if (rate < least) {
				least = rate;
				lightest = flows->top[i];
			}
		}
		if (lightest == flow)
			return;
		top_remove(flows, lightest);
	}
	flows->top[flows->top_count++] = flow;
	flow->top = true;
}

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
	u32 max_flows = q->set[TCA_PDRR_MAX_FLOWS];
	struct pdrr_flows *flows = &q->flows;
	bool proven = flow->proven;

	unfile(flows, flow);
	if (flow->standing >= PDRR_ADMITTED ||
	    (flow->standing == PDRR_WAITING &&
	     pdrr_flow_class(flow)->admission == PDRR_ADMISSION_WATCH))
		flow->proven = proven ||
			       flows->proven_count < max_flows - (max_flows >> PROBATION_SHIFT);
	flows->proven_count += flow->proven;
	pdrr_ring_append(flow->proven ? &flows->proven : &flows->probation, &flow->use);
}

static void unprotect(struct pdrr_sched *q, struct pdrr_flow *flow)
{
	if (flow->standing >= PDRR_ADMITTED)
		pdrr_count(q, pdrr_flow_class(flow), TCA_PDRR_STATS_PROTECTED_FLOWS, -1);
	flow->standing = PDRR_NEW;
}

static bool timed_out(const struct pdrr_sched *q, const struct pdrr_flow *flow, u64 now)
{
	return now - flow->last_ns >= pdrr_ns(q->set[TCA_PDRR_FLOW_TIMEOUT]);
}

/* TCP gives way by itself.  So where nobody is refused, a paced download or the
 * ACKs of one are no reason to keep a new flow waiting, even at a lower rate.
 */
static bool is_elephant(const struct pdrr_flow *flow, u64 rate)
{
	const struct pdrr_class *cl = pdrr_flow_class(flow);
	int shift = 0;

	if (pdrr_key_protocol(&flow->entry.key) == IPPROTO_TCP &&
	    cl->admission == PDRR_ADMISSION_DEFER && !cl->gate.min_fair)
		shift = TCP_ELEPHANT_SHIFT;
	return rate > cl->gate.elephant >> shift && flow->bytes > cl->elephant_bytes >> shift;
}

static void start_window(struct pdrr_flow *flow, u64 rate, u64 now)
{
	flow->elephant = is_elephant(flow, rate);
	flow->rate = rate;
	flow->bytes = 0;
	flow->window_start_ns = now;
}

/* The first review comes with the second packet. */
void pdrr_flow_review(struct pdrr_sched *q, struct pdrr_flow *flow)
{
	struct pdrr_arrival *a = &q->arrival;
	u64 ns = a->now - flow->window_start_ns;

	if (timed_out(q, flow, a->now) && !flow->queue.head) {
		unprotect(q, flow);
		start_window(flow, 0, a->now);
	} else {
		if (ns >= a->cl->window_ns) {
			start_window(flow, pdrr_per_second(flow->bytes, ns), a->now);
			if (q->set[TCA_PDRR_TOP_FLOWS] && !flow->top)
				top_offer(q, flow, a->now);
		}
		flow->review_ns = flow->window_start_ns + a->cl->window_ns;
	}
	check_host(q, flow, a);
	pdrr_flow_touch(q, flow);
}

/* Leaves only the memory of a flow whose queue is empty, fit for pdrr_flow_create(). */
static __always_inline void forget(struct pdrr_sched *q, struct pdrr_flow *flow)
{
	struct pdrr_class *cl = pdrr_flow_class(flow);

	if (unlikely(flow->top))
		top_remove(&q->flows, flow);
	unfile(&q->flows, flow);
	unprotect(q, flow);
	pdrr_round_leave(&cl->round, &flow->queue.member);
	pdrr_table_remove(&q->table, &flow->entry);
	if (flow->host)
		host_put(q, cl, flow->host);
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
	return q->flows.count >= q->set[TCA_PDRR_MAX_FLOWS];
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
	return q->flows.count < q->set[TCA_PDRR_MAX_FLOWS] +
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

/* What a flow's packets are known by in the shared queue.  The bucket takes the other end. */
static u16 tag_of(u32 hash)
{
	return hash >> 16;
}

struct pdrr_flow *pdrr_flow_create(struct pdrr_sched *q, u32 hash)
{
	struct pdrr_arrival *a = &q->arrival;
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
	flow->review_ns = 0;
	flow->last_ns = a->now;
	flow->bytes = a->len;
	flow->elephant = false;
	flow->queue.codel = (struct pdrr_codel){};
	flow->queue.member.parent = &cl->newcomers;
	flow->host = has_hosts(cl) ? host_get(q, a) : NULL;
	flow->window_start_ns = a->now;
	flow->rate = 0;
	if (cl->shared.head && cl->shared.member.rank.memory <= 2 * PDRR_SHARED_MEMORY)
		pdrr_round_adopt(&cl->round, &flow->queue, &cl->shared, tag_of(hash));
	return flow;

no_room:
	pdrr_cb(a->skb)->tag = tag_of(hash);
	if (flow)
		pdrr_table_free(&q->table, flow_cache, flow);
	return NULL;
}

/* Frees up to @most flows that have timed out.  True if more may be left. */
bool pdrr_flows_reap(struct pdrr_sched *q, int most, u64 now)
{
	while (most--) {
		struct pdrr_flow *flow = any_expired(q, now);

		if (!flow)
			return false;
		destroy(q, flow);
	}
	return true;
}

/* Every queue must be empty. */
void pdrr_flows_clear(struct pdrr_sched *q)
{
	struct pdrr_flows *flows = &q->flows;

	while (flows->count)
		destroy(q, oldest(flows->probation ?: flows->proven));
}
