// SPDX-License-Identifier: GPL-2.0
/* A flow has an entry for each class that it is in.  For a flow_timeout after a command,
 * a new flow therefore looks for itself in the last few classes that commands touched.
 * These may be gone by then, but not while an entry names them as its owner.
 */
#include "inherit.h"
#include "place.h"
#include "standing.h"

/* Flows may be about to leave @cl.  Needs only RTNL: a torn note finds no flow. */
void pdrr_inherit_from(struct pdrr_sched *q, const struct pdrr_class *cl)
{
	struct pdrr_former *f = &q->former;
	int i = 0;

	WRITE_ONCE(f->until_ns, ktime_get_ns() + pdrr_ns(q->set.flow_timeout));
	while (i < PDRR_FORMER_CLASSES && f->salt[i] != cl->salt)
		i++;
	if (i < PDRR_FORMER_CLASSES)
		return;
	i = f->next % PDRR_FORMER_CLASSES;
	WRITE_ONCE(f->next, f->next + 1);
	WRITE_ONCE(f->owner[i], cl);
	WRITE_ONCE(f->salt[i], cl->salt);
}

/* The entry in another class that has seen the flow last. */
static struct pdrr_flow *former_self(struct pdrr_sched *q, const struct pdrr_arrival *a)
{
	const struct pdrr_key *key = &a->headers.key;
	struct pdrr_flow *best = NULL;
	u32 i, noted = min_t(u32, READ_ONCE(q->former.next), PDRR_FORMER_CLASSES);

	for (i = 0; i < noted; i++) {
		const void *owner = READ_ONCE(q->former.owner[i]);
		u64 salt = READ_ONCE(q->former.salt[i]);
		struct pdrr_flow *flow;
		struct pdrr_entry *e;

		if (owner == a->cl)
			continue;
		e = pdrr_table_find(&q->table, owner, key, pdrr_table_hash(&q->table, salt, key));
		flow = container_of(e, struct pdrr_flow, entry);
		if (e && (!best || flow->last_ns > best->last_ns))
			best = flow;
	}
	return best;
}

void __pdrr_inherit(struct pdrr_sched *q, const struct pdrr_arrival *a, struct pdrr_flow *flow)
{
	struct pdrr_flow *old = former_self(q, a);

	if (!old || !old->review_ns || a->now - old->last_ns >= pdrr_ns(q->set.flow_timeout))
		return;
	pdrr_standing_take_over(q, flow, old);
	pdrr_place_at_home(q, flow);
}
