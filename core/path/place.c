// SPDX-License-Identifier: GPL-2.0
/* A wait is kept like a host, under a key of its own.  There are few, so that a flood
 * with false addresses cannot take the turns of all others.
 */
#include "../packet/host_key.h"
#include "../packet/kind.h"
#include "place.h"
#include "triple.h"

#define HOST_BITS	5
/* The waits of a group hold this many first packets, and what it could save in credit. */
#define LEAST_OPENINGS	48
/* Among hosts, "one flow's part" is that of a host with so many. */
#define FLOWS_TO_A_HOST	8

enum wait_kind { WAIT_OTHER, WAIT_TCP, WAIT_SERVICE };

static const struct pdrr_key newcomers_key = { .word = { PDRR_KEY_HOST } };

static enum wait_kind kind_of(const struct pdrr_arrival *a)
{
	if (pdrr_packet_kind(a->skb, &a->headers) >= PDRR_KIND_CONTROL)
		return WAIT_SERVICE;
	return pdrr_key_protocol(&a->headers.key) == IPPROTO_TCP ? WAIT_TCP : WAIT_OTHER;
}

/* Not a hash: the neighbours in a small network must all differ. */
static u32 host_number(const struct pdrr_sched *q, const struct pdrr_arrival *a,
		       const struct pdrr_flow *flow)
{
	const struct pdrr_key *key;
	struct pdrr_key own;
	u64 sum;

	if (flow->host) {
		key = &flow->host->entry.key;
	} else {
		pdrr_host_key(a->skb, q->set.ingress, q->set.nat, &own);
		key = &own;
	}
	sum = pdrr_key_is_long(key) ? key->word[2] ^ key->word[3] : key->word[1];
	sum ^= sum >> 32;
	sum ^= sum >> 16;
	return (sum ^ sum >> 8) & (BIT(HOST_BITS) - 1);
}

void pdrr_place_leave_wait(struct pdrr_sched *q, struct pdrr_flow *flow, struct pdrr_group *to)
{
	struct pdrr_host *wait = container_of(flow->queue.member.parent, struct pdrr_host, group);

	pdrr_round_move(&pdrr_flow_class(flow)->round, &flow->queue, to);
	flow->in_wait = false;
	pdrr_host_put(q, wait);
}

/* CoDel never drops a flow's only packet, so nothing else would keep this wait short. */
static bool is_full(const struct pdrr_round *r, const struct pdrr_group *wait, u32 len)
{
	const struct pdrr_group *parent = wait->member.parent;
	u32 most = LEAST_OPENINGS + pdrr_group_savings(r, parent->member.parent) / len;

	return wait->backlogged > wait->listed + most / (parent->listed ?: 1);
}

/* Puts the flow in its wait within @outer, or in @outer itself if there is no memory. */
enum pdrr_drop pdrr_place_in_wait(struct pdrr_sched *q, const struct pdrr_arrival *a,
				  struct pdrr_flow *flow, struct pdrr_host *outer)
{
	struct pdrr_key key = {
		.word = { PDRR_KEY_HOST, kind_of(a) << HOST_BITS | host_number(q, a, flow) },
	};
	struct pdrr_host *wait = __pdrr_host_get(q, a->cl, outer, &key);

	if (!wait) {
		wait = outer;
		wait->refs++;
	}
	pdrr_place_in(q, flow, &wait->group);
	flow->in_wait = true;
	if (!flow->review_ns && is_full(&a->cl->round, &wait->group, a->len ?: 1))
		return PDRR_DROP_OVERLIMIT;
	return PDRR_DROP_NONE;
}

enum pdrr_drop pdrr_place_among_newcomers(struct pdrr_sched *q, const struct pdrr_arrival *a,
					  struct pdrr_flow *flow)
{
	struct pdrr_host *newcomers = __pdrr_host_get(q, a->cl, NULL, &newcomers_key);
	bool among_hosts = pdrr_has_hosts(a->cl) || a->cl->flowmode == PDRR_TRIPLE_ISOLATE;
	enum pdrr_drop why;

	if (!newcomers)
		return PDRR_DROP_OVERLIMIT;
	if (unlikely(among_hosts != !!newcomers->group.member.surcharge))
		pdrr_group_set_part(&newcomers->group, 1, among_hosts ? FLOWS_TO_A_HOST : 1);
	why = pdrr_place_in_wait(q, a, flow, newcomers);
	pdrr_host_put(q, newcomers);
	return why;
}

/* The group of the newcomers, or NULL while no flow is one. */
struct pdrr_group *pdrr_newcomers_of(const struct pdrr_sched *q, const struct pdrr_class *cl)
{
	struct pdrr_host *newcomers = pdrr_host_find(q, cl, &newcomers_key);

	return newcomers ? &newcomers->group : NULL;
}

/* The settings may have changed, or conntrack may only now know the inside host.
 * @bulk_ns is the window that has just ended, if the flow was bulk in it.
 */
void pdrr_place_review(struct pdrr_sched *q, const struct pdrr_arrival *a, struct pdrr_flow *flow,
		       u64 bulk_ns)
{
	bool triple = bulk_ns && a->cl->flowmode == PDRR_TRIPLE_ISOLATE;
	struct pdrr_host *old = flow->host;

	if (!old && !flow->in_wait && !triple && !pdrr_has_hosts(a->cl))
		return;
	/* Conntrack may know nothing of a fragment. */
	if (a->headers.flags & (PDRR_LATER_FRAGMENT | PDRR_ORPHAN_FRAGMENT))
		old = NULL;
	else if (triple)
		flow->host = pdrr_triple_host_get(q, a, flow, bulk_ns);
	else
		flow->host = pdrr_has_hosts(a->cl) ? pdrr_host_get(q, a) : NULL;
	if (!flow->deferred)
		pdrr_place_at_home(q, flow);
	if (old)
		pdrr_host_put(q, old);
}
