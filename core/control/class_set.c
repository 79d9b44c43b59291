// SPDX-License-Identifier: GPL-2.0
/* The set of classes, and what is kept about it as a whole: the sums of the rates,
 * the least of them, and which class has each code point.
 *
 * The xarray's own lock does not stop softirqs, so it must not nest in the qdisc's.
 * A class is therefore fit to take packets as soon as it is published, except under pdrr_mq.
 */
#include "../flow/inherit.h"
#include "../path/buffer.h"
#include "../path/class.h"
#include "class_set.h"
#include "link.h"
#include "tick.h"

/* Each preset's class for the code points that it does not list */
static const u8 best_effort[] = {
	[PDRR_PRESET_DIFFSERV]		= 0xb0,
	[PDRR_PRESET_DIFFSERV3]		= 2,
	[PDRR_PRESET_DIFFSERV4]		= 2,
	[PDRR_PRESET_DIFFSERV8]		= 3,
	[PDRR_PRESET_PRECEDENCE]	= 1,
};

/* The class owns @overrides, unless this fails. */
struct pdrr_class *pdrr_class_set_reserve(struct pdrr_sched *q, u16 minor,
					  struct pdrr_overrides *overrides)
{
	struct pdrr_class *cl;

	if (xa_reserve(&q->by_minor, minor, GFP_KERNEL_ACCOUNT))
		return NULL;
	cl = pdrr_class_create(q, minor, overrides);
	if (!cl)
		xa_erase(&q->by_minor, minor);
	return cl;
}

void pdrr_class_set_cancel(struct pdrr_sched *q, struct pdrr_class *cl)
{
	pdrr_class_set_hide(q, cl);
	pdrr_class_put(cl);
}

void pdrr_class_set_publish(struct pdrr_sched *q, struct pdrr_class *cl)
{
	xa_store(&q->by_minor, cl->minor, cl, GFP_KERNEL_ACCOUNT);
}

void pdrr_class_set_hide(struct pdrr_sched *q, struct pdrr_class *cl)
{
	xa_erase(&q->by_minor, cl->minor);
	gen_kill_estimator(&cl->estimator);
}

static u64 *part_for(struct pdrr_rates *rates, u64 rate)
{
	return rate & PDRR_SHARE ? &rates->share : &rates->fixed;
}

/* A tin's rate is not sold: it comes out of what the other classes leave. */
static u64 rate_of(const struct pdrr_class *cl)
{
	return cl->tin ? 0 : pdrr_overrides_get(cl->overrides, PDRR_SETTING_RATE);
}

/* Stops at the first equal, so that deleting many like classes is not quadratic. */
static u64 least_without(struct pdrr_sched *q, const struct pdrr_class *gone)
{
	u64 least = 0, rate;
	struct pdrr_class *cl;

	list_for_each_entry(cl, &q->class_list, list) {
		rate = rate_of(cl);
		if (cl == gone || (rate ^ rate_of(gone)) & PDRR_SHARE)
			continue;
		least = min_not_zero(least, rate & ~PDRR_SHARE);
		if (rate == rate_of(gone))
			break;
	}
	return least;
}

static void book(struct pdrr_sched *q, struct pdrr_class *cl, int sign)
{
	u64 rate = rate_of(cl), contract = pdrr_overrides_get(cl->overrides,
							      PDRR_SETTING_CIR) ?: rate;
	u64 dscp = pdrr_overrides_get(cl->overrides, PDRR_SETTING_DSCP);
	u64 *least = part_for(&q->least_rate, rate);
	int i;

	*part_for(&q->rates, rate) += sign * (rate & ~PDRR_SHARE);
	*part_for(&q->contracts, contract) += sign * (contract & ~PDRR_SHARE);
	if (sign > 0)
		*least = min_not_zero(*least, rate & ~PDRR_SHARE);
	else if (rate && *least == (rate & ~PDRR_SHARE))
		*least = least_without(q, cl);
	for (i = 0; i < PDRR_CODE_POINTS; i++)
		if (dscp & BIT_ULL(i) && (sign > 0 || q->by_dscp[i] == cl))
			q->by_dscp[i] = sign > 0 ? cl : NULL;
}

void pdrr_class_set_attach(struct pdrr_sched *q, struct pdrr_class *cl)
{
	list_add_tail(&cl->list, &q->class_list);
	book(q, cl, 1);
	if (!q->classes++)
		pdrr_class_offer(q, q->builtin, ktime_get_ns());
}

/* Returns the old settings. */
struct pdrr_overrides *pdrr_class_set_amend(struct pdrr_sched *q, struct pdrr_class *cl,
					    struct pdrr_overrides *overrides)
{
	pdrr_inherit_from(&q->flows, &cl->round);
	book(q, cl, -1);
	swap(cl->overrides, overrides);
	book(q, cl, 1);
	return overrides;
}

void pdrr_class_set_detach(struct pdrr_sched *q, struct pdrr_class *cl, struct sk_buff **to_free)
{
	pdrr_buffer_trim_class(q, cl, 0, to_free);
	pdrr_token_remove(&q->token, &cl->sched);
	pdrr_inherit_from(&q->flows, &cl->round);
	book(q, cl, -1);
	list_del(&cl->list);
	if (!--q->classes)
		pdrr_token_remove(&q->token, &q->builtin->sched);
	pdrr_class_put(cl);
}

/* Ends any of the changes above, or one to the qdisc's settings. */
void pdrr_class_set_update(struct pdrr_sched *q)
{
	u16 minor = q->set.default_class ?: best_effort[q->set.preset];
	u64 now = ktime_get_ns();

	q->fallback = xa_load(&q->by_minor, minor) ?: q->builtin;
	pdrr_link_update(q, now);
	/* For the next command: the old fallback may be gone by now. */
	pdrr_inherit_from(&q->flows, &q->fallback->round);
	pdrr_class_tick(q, q->builtin, now);
}
