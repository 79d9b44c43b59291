// SPDX-License-Identifier: GPL-2.0
/* Flows add their bytes to their host's load at their reviews, so a packet costs nothing.
 * Hosts are counted by the time that they add, so one that stops need tell nobody.
 */
#include "host_load.h"

/* More are a swarm, whose parts together would leave the transfers nothing. */
#define MOST_HOSTS	16
#define MEMORY_WINDOWS	4

/* A flow that "drop" admits is promised its rate, and a queue of pdrr_mq sees part of a host. */
static struct pdrr_host *host_of(const struct pdrr_sched *q, const struct pdrr_class *cl,
				 const struct pdrr_flow *flow)
{
	if (!pdrr_has_hosts(cl) || cl->admission != PDRR_ADMISSION_DEFER || q->mq)
		return NULL;
	return flow->host;
}

static u64 memory_of(const struct pdrr_class *cl)
{
	return MEMORY_WINDOWS * (u64)cl->window_ns;
}

static bool is_new(const struct pdrr_arrival *a, const struct pdrr_host *host)
{
	return a->now - host->loaded_ns >= memory_of(a->cl);
}

static bool fits(const struct pdrr_arrival *a, struct pdrr_host *host, u64 more)
{
	u64 load = pdrr_average_read(&host->load, memory_of(a->cl), a->now) + more;
	u64 ns = pdrr_average_read(&a->cl->loading_ns, memory_of(a->cl), a->now);
	u64 hosts = div_u64(ns + NSEC_PER_SEC / 2, NSEC_PER_SEC) + is_new(a, host);

	return hosts <= MOST_HOSTS && load * (hosts ?: 1) <= a->cl->gate.room;
}

/* Whether the host of @flow stays within its part with @rate more.  The gate hears of a load
 * first, and of flows too short for a review.  What no host accounts for may be this one's.
 */
bool pdrr_host_has_room(const struct pdrr_sched *q, const struct pdrr_arrival *a,
			const struct pdrr_flow *flow, u64 rate)
{
	struct pdrr_class *cl = a->cl;
	struct pdrr_host *host = host_of(q, cl, flow);
	u64 load = pdrr_gate_load(&cl->gate);

	if (!host)
		return false;
	load -= min(load, pdrr_average_read(&cl->hosts_load, memory_of(cl), a->now));
	return fits(a, host, rate + load);
}

/* @flow has just been admitted. */
void pdrr_host_reserve(const struct pdrr_sched *q, const struct pdrr_arrival *a,
		       const struct pdrr_flow *flow, u64 rate)
{
	struct pdrr_class *cl = a->cl;
	struct pdrr_host *host = host_of(q, cl, flow);
	u64 memory_ns = memory_of(cl), now = a->now;

	if (!host || !rate)
		return;
	if (is_new(a, host)) {
		pdrr_average_raise(&cl->loading_ns, NSEC_PER_SEC, memory_ns, now);
		host->loaded_ns = now;
	}
	pdrr_average_raise(&host->load, rate, memory_ns, now);
	pdrr_average_raise(&cl->hosts_load, rate, memory_ns, now);
}

/* A window of @flow, which is admitted and not responsive, has ended.  Returns whether its
 * host is within its part.
 */
bool pdrr_host_review_load(const struct pdrr_sched *q, const struct pdrr_arrival *a,
			   const struct pdrr_flow *flow)
{
	struct pdrr_class *cl = a->cl;
	struct pdrr_host *host = host_of(q, cl, flow);
	u64 memory_ns = memory_of(cl), now = a->now;

	if (!host)
		return false;
	pdrr_average_add(&cl->loading_ns, min(now - host->loaded_ns, memory_ns), memory_ns, now);
	host->loaded_ns = now;
	pdrr_average_add(&host->load, flow->bytes, memory_ns, now);
	if (pdrr_flow_is_load(flow))
		pdrr_average_add(&cl->hosts_load, flow->bytes, memory_ns, now);
	return fits(a, host, 0);
}
