// SPDX-License-Identifier: GPL-2.0
/* Hosts are kept in the same table as flows, and counted by the flows that refer to them. */
#include "../packet/host_key.h"
#include "host.h"

static_assert(sizeof(struct pdrr_host) <= 384);

static struct kmem_cache *host_cache __read_mostly;

int pdrr_host_cache_create(void)
{
	host_cache = KMEM_CACHE(pdrr_host, SLAB_HWCACHE_ALIGN | SLAB_ACCOUNT);
	return host_cache ? 0 : -ENOMEM;
}

void pdrr_host_cache_destroy(void)
{
	kmem_cache_destroy(host_cache);
}

/* NULL if there is no room: the flow then counts as a host of its own. */
struct pdrr_host *pdrr_host_get(struct pdrr_sched *q, const struct pdrr_arrival *a)
{
	struct pdrr_class *cl = a->cl;
	struct pdrr_host *host;
	struct pdrr_entry *e;
	struct pdrr_key key;
	u32 hash;

	pdrr_host_key(a->skb, cl->flowmode == PDRR_DUAL_DSTHOST, q->set.nat, &key);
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

void pdrr_host_put(struct pdrr_sched *q, struct pdrr_class *cl, struct pdrr_host *host)
{
	if (--host->flows)
		return;
	pdrr_round_leave(&cl->round, &host->group.member);
	pdrr_table_remove(&q->table, &host->entry);
	pdrr_table_free(&q->table, host_cache, host);
}

/* The settings may have changed, or conntrack may only now know the inside host. */
void pdrr_host_review(struct pdrr_sched *q, struct pdrr_flow *flow, const struct pdrr_arrival *a)
{
	struct pdrr_host *old = flow->host;
	struct pdrr_class *cl = a->cl;

	if (a->headers.flags || (!old && !pdrr_has_hosts(cl)))
		return;
	flow->host = pdrr_has_hosts(cl) ? pdrr_host_get(q, a) : NULL;
	if (flow->queue.member.parent != &cl->newcomers)
		pdrr_round_move(&cl->round, &flow->queue, pdrr_flow_home(flow));
	if (old)
		pdrr_host_put(q, cl, old);
}
