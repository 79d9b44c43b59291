// SPDX-License-Identifier: GPL-2.0
/* Hosts are kept in the same table as flows, and counted by the flows that refer to them. */
#include "../packet/host_key.h"
#include "host.h"

/* First packets may take a quarter of a host's share, and this many quanta at once. */
#define OPENINGS_PART	4
#define OPENINGS_BURST	4
/* Floors leave an eighth of a host's share to its other flows. */
#define FLOORS_LEAVE	8

static_assert(sizeof(struct pdrr_host) <= 448);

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

static u32 hash_of(const struct pdrr_sched *q, const struct pdrr_class *cl,
		   const struct pdrr_group *parent, const struct pdrr_key *key)
{
	return pdrr_table_hash(&q->table, cl->salt + (unsigned long)parent, key);
}

/* The group of @key at the top, or NULL. */
struct pdrr_host *pdrr_host_find(const struct pdrr_sched *q, const struct pdrr_class *cl,
				 const struct pdrr_key *key)
{
	const struct pdrr_group *top = &cl->round.top;
	struct pdrr_entry *e = pdrr_table_find(&q->table, top, key, hash_of(q, cl, top, key));

	return e ? container_of(e, struct pdrr_host, entry) : NULL;
}

/* Finds or makes the group of @key, in @outer or else at the top.  NULL without memory. */
struct pdrr_host *__pdrr_host_get(struct pdrr_sched *q, struct pdrr_class *cl,
				  struct pdrr_host *outer, const struct pdrr_key *key)
{
	struct pdrr_group *parent = outer ? &outer->group : &cl->round.top;
	u32 hash = hash_of(q, cl, parent, key);
	struct pdrr_entry *e = pdrr_table_find(&q->table, parent, key, hash);
	struct pdrr_host *host = container_of(e, struct pdrr_host, entry);

	if (!e) {
		host = pdrr_table_alloc(&q->table, host_cache);
		if (!host)
			return NULL;
		if (!pdrr_table_insert(&q->table, &host->entry, parent, key, hash)) {
			pdrr_table_free(&q->table, host_cache, host);
			return NULL;
		}
		pdrr_group_init(&cl->round, &host->group, parent);
		host->openings = host->group.member.spent;
		host->floors = host->group.member.spent;
		if (outer)
			outer->refs++;
	}
	host->refs++;
	return host;
}

/* NULL if there is no room: the flow then counts as a host of its own. */
struct pdrr_host *pdrr_host_get(struct pdrr_sched *q, const struct pdrr_arrival *a)
{
	struct pdrr_class *cl = a->cl;
	struct pdrr_key key;

	pdrr_host_key(a->skb, cl->flowmode == PDRR_DUAL_DSTHOST, q->set.nat, &key);
	return __pdrr_host_get(q, cl, NULL, &key);
}

/* A host that no flow refers to holds no packets. */
void pdrr_host_put(struct pdrr_sched *q, struct pdrr_host *host)
{
	while (host && !--host->refs) {
		struct pdrr_group *parent = host->group.member.parent;

		pdrr_table_remove(&q->table, &host->entry);
		pdrr_table_free(&q->table, host_cache, host);
		host = parent->member.parent ? container_of(parent, struct pdrr_host, group) : NULL;
	}
}

/* Whether a flow's first packet may go first within its host.  Each has a quantum of
 * credit, so a program that opens many flows could take the host's whole share.
 */
bool pdrr_host_may_open(struct pdrr_class *cl, struct pdrr_host *host, u32 len)
{
	return pdrr_group_afford(&cl->round, &host->group, &host->openings, OPENINGS_PART * len,
				 OPENINGS_PART * OPENINGS_BURST * cl->round.quantum);
}

/* A host pays for its floors out of its share, and is given what that does not cover. */
void pdrr_host_pass_floor(struct pdrr_class *cl, struct pdrr_host *host, u32 len)
{
	struct pdrr_round *r = &cl->round;

	if (!pdrr_group_afford(r, &host->group, &host->floors, len + len / (FLOORS_LEAVE - 1),
			       r->quantum + pdrr_group_savings(r, &r->top) / 2))
		host->group.member.spent -= len;
}
