// SPDX-License-Identifier: GPL-2.0
/* The capacity is the setting, or the shaper's rate, or the device's speed.  Failing
 * those, it is what leaves the qdisc while it is never empty.
 *
 * A measurement goes stale, and a device with no hardware makes its speed up.  Such a
 * capacity is certain only just after the link has been full, and rises to what is sent.
 */
#include <linux/mm.h>

#include "../base/fraction.h"
#include "class.h"
#include "link.h"
#include "pool.h"

/* The default memlimit holds this much of the link's time, counted in truesize. */
#define BUFFER_NS	(2ULL * NSEC_PER_SEC)
#define LEAST_BUFFER	(4 << 20)
#define LEAST_MQ_BUFFER	SZ_1M
#define UNKNOWN_BUFFER	(32 << 20)
#define PARTS_OF_RAM	16
#define LEAST_TRUESIZE	512

#define PROBE_NS	(50 * NSEC_PER_MSEC)
#define PROBE_PACKETS	16
#define CERTAIN_NS	NSEC_PER_SEC
#define LONGEST_LOAD_NS	(60ULL * NSEC_PER_SEC)

/* Under any parent but mq, the device's speed says nothing of what we may send. */
u64 pdrr_link_speed(const struct Qdisc *sch)
{
	struct net_device *dev = qdisc_dev(sch);
	const struct Qdisc *root = rtnl_dereference(dev->qdisc);
	struct ethtool_link_ksettings settings;
	u32 mbit;

	if (sch->parent != TC_H_ROOT && sch->handle &&
	    !(root->flags & TCQ_F_MQROOT && TC_H_MAJ(sch->parent) == root->handle))
		return 0;
	if (netif_get_link_ksettings(dev, &settings))
		return 0;
	mbit = settings.base.speed;
	/* What tun and tap claim before Linux 6.2, and after */
	if (mbit == SPEED_10 && dev->rtnl_link_ops && !strcmp(dev->rtnl_link_ops->kind, "tun"))
		mbit = SPEED_10000;
	return mbit == (u32)SPEED_UNKNOWN ? 0 : min(mbit * 125000ULL, PDRR_MAX_RATE);
}

/* The device has changed.  With a @speed of 0, as without a carrier, it keeps its last. */
void pdrr_link_refresh(struct Qdisc *sch, u64 speed)
{
	struct pdrr_sched *q = qdisc_priv(sch);

	sch_tree_lock(sch);
	q->speed = speed ?: q->speed;
	pdrr_link_update(q, ktime_get_ns());
	sch_tree_unlock(sch);
}

static void set_limits(struct pdrr_sched *q, u64 memory)
{
	u64 most = (u64)totalram_pages() * (PAGE_SIZE / PARTS_OF_RAM);

	if (q->mq)
		most = max_t(u64, div_u64(most, READ_ONCE(q->mq->pool->queues)), LEAST_MQ_BUFFER);
	most = min(most, PDRR_MAX_BYTES);
	q->memlimit = q->set.memlimit ?: min(memory, most);
	q->watermark = 0;
	q->limit = q->set.limit ?: q->memlimit / LEAST_TRUESIZE;
}

/* Raises the derived limits to hold a queue of @bytes. */
void pdrr_link_make_room(struct pdrr_sched *q, u64 bytes)
{
	if (2 * bytes > q->memlimit)
		set_limits(q, 2 * bytes);
}

static bool needs_probe(const struct pdrr_sched *q)
{
	return !q->set.capacity && !q->set.bandwidth && !q->mq &&
	       !(q->speed && qdisc_dev(pdrr_qdisc(q))->dev.parent);
}

/* Call after any change to the settings, the classes or the device. */
void pdrr_link_update(struct pdrr_sched *q, u64 now)
{
	u64 capacity = pdrr_link_known_capacity(q, &q->set);
	u64 sold = pdrr_share_of(pdrr_rates_sum(&q->rates, capacity), capacity);
	u64 bandwidth = q->set.bandwidth;
	struct pdrr_link *link = &q->link;

	q->probe.needed = needs_probe(q);
	if (q->probe.needed)
		capacity = max(capacity, q->probe.rate);
	pdrr_wire_set(&q->wire, &q->set);
	link->mtu = pdrr_wire_mtu(&q->wire, qdisc_dev(pdrr_qdisc(q)));
	link->capacity = capacity;
	link->contracts = pdrr_rates_sum(&q->contracts, capacity) +
			  pdrr_rate(q->set.cir, capacity);

	pdrr_gauges_set(&q->gauges, &q->set, pdrr_ns_for(link->mtu, capacity), LONGEST_LOAD_NS);
	pdrr_shaper_set(&q->shaper, bandwidth ?: capacity, bandwidth, q->gauges.load_ns, now);
	pdrr_token_set(&q->token, capacity, pdrr_ns(q->set.ttrt), link->mtu,
		       PDRR_WHOLE - pdrr_fraction(sold));
	set_limits(q, capacity ? max_t(u64, pdrr_bytes_in(capacity, BUFFER_NS), LEAST_BUFFER) :
				 UNKNOWN_BUFFER);
	if (q->mq)
		pdrr_pool_update(q, now);
	q->generation++;
	pdrr_class_outdate(q->builtin);
}

/* A period with a pause in it can only show that the link is faster than we thought. */
static void probe(struct pdrr_sched *q, u64 now)
{
	struct pdrr_probe *p = &q->probe;
	u64 sent = q->total.sent - p->sent, ns = now - p->start_ns, rate, gap;
	bool busy = !q->shaper.drained;

	if (ns < PROBE_NS || (busy && sent < PROBE_PACKETS * q->link.mtu))
		return;
	p->start_ns = now;
	p->sent = q->total.sent;
	q->shaper.drained = q->shaper.silent;

	if (busy)
		p->certain_ns = now + max_t(u64, CERTAIN_NS, 2 * ns);

	rate = clamp(pdrr_per_second(sent, ns), PDRR_MIN_RATE, PDRR_MAX_RATE);
	if (!busy && (!q->link.capacity || rate <= q->link.capacity ||
		      sent < PROBE_PACKETS * q->link.mtu))
		return;
	gap = max(rate, p->rate) - min(rate, p->rate);
	p->rate = gap > p->rate / 4 ? rate : (3 * p->rate + rate) / 4;

	rate = max(p->rate, q->speed);
	gap = max(q->link.capacity, rate) - min(q->link.capacity, rate);
	if (gap > rate / 128)
		pdrr_link_update(q, now);
}

u64 pdrr_link_silence(const struct pdrr_sched *q, u64 now)
{
	if (q->mq)
		return pdrr_share_silence(&q->mq->share, now);
	return pdrr_shaper_silence(&q->shaper, now);
}

/* Ends the link's intervals that are due.  Returns whether there were any. */
bool pdrr_link_tick(struct pdrr_sched *q, u64 now)
{
	struct pdrr_totals c;
	u64 idle_ns;

	if (now < pdrr_gauges_due(&q->gauges))
		return false;
	c.priority = q->total.priority;
	c.fictitious = q->token.fictitious;
	c.sent = q->total.sent;
	c.silence_ns = pdrr_shaper_silence(&q->shaper, now);
	idle_ns = pdrr_shaper_quiet(&q->shaper, now);
	if (q->mq)
		pdrr_pool_totals(q, NULL, &c, &idle_ns, now);

	if (q->probe.needed)
		probe(q, now);
	pdrr_gauges_load(&q->gauges, &c, idle_ns, now);
	pdrr_gauges_fair(&q->gauges, &c, q->link.capacity, idle_ns, now);
	return true;
}
