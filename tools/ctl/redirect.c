// SPDX-License-Identifier: GPL-2.0
/* The filter that sends a device's downloads to its ifb, and the qdisc that it hangs on:
 * the hook.  No filter sees a packet after the redirect, so it comes last of all.
 *
 * It has two actions.  The module's keeps the firewall whole, and mirred redirects.
 * Its mark is mirred's cookie, which also tells whether the hook was added for it.
 */
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <linux/if_ether.h>
#include <linux/pkt_cls.h>
#include <linux/tc_act/tc_mirred.h>

#include "parts.h"

#define SPARE_PRIORITY	(REDIRECT_PRIORITY - 1)	/* of a copy, while it is replaced */
#define FIRST_ACTION	1
#define SECOND_ACTION	2

static const char *cookie(bool own_hook)
{
	return own_hook ? "pdrrctl+clsact" : "pdrrctl";
}

static bool is_marked(const struct filter *filter)
{
	return !strcmp(filter->cookie.s, cookie(true)) || !strcmp(filter->cookie.s, cookie(false));
}

bool is_redirect(const struct filter *filter, int ifb)
{
	return is_marked(filter) || (ifb && filter->target == ifb && filter->matches_all);
}

static void read_redirect(struct redirect *redirect, const struct filter *filter)
{
	redirect->own_hook = !strcmp(filter->cookie.s, cookie(true));
	redirect->target = filter->target;
	if (filter->priority == SPARE_PRIORITY) {
		redirect->spare = true;
	} else {
		redirect->present = true;
		redirect->keeps_firewall = filter->keeps_firewall;
	}
}

/* Returns how many filters are not the redirect, or -1. */
static int list_filters(struct redirect *redirect, const struct link *dev, __u32 parent)
{
	struct replies filters;
	struct filter filter;
	int others = 0, err = filters_list(&filters, dev, parent);

	while (next_filter(&filters, &filter))
		if (is_marked(&filter))
			read_redirect(redirect, &filter);
		else
			others++;
	free(filters.data);
	return err ?: others;
}

/* Returns how many filters of other people's a qdisc has, or -1. */
int count_filters(const struct link *dev, __u32 parent)
{
	return list_filters(&(struct redirect){}, dev, parent);
}

int redirect_find(struct redirect *redirect, const struct link *dev)
{
	*redirect = (struct redirect){};
	return dev->ifindex && list_filters(redirect, dev, INGRESS) < 0 ? -1 : 0;
}

static void begin_hook(union message *m, int type, int flags, const struct link *dev)
{
	netlink_begin_tc(m, type, flags, dev->ifindex, TC_H_CLSACT, TC_H_MAJ(TC_H_CLSACT));
	mnl_attr_put_strz(&m->n, TCA_KIND, "clsact");
}

static int add_hook(struct redirect *redirect, const struct link *dev)
{
	union message m;
	int err;

	begin_hook(&m, RTM_NEWQDISC, NLM_F_CREATE | NLM_F_EXCL, dev);
	err = netlink_ask(&m, NULL);
	redirect->own_hook |= !err;
	return err == -EEXIST ? 0 : report(err, dev->name, "add a clsact qdisc");
}

/* Others may have come to use it. */
static int release_hook(struct redirect *redirect, const struct link *dev)
{
	union message m;
	int others;

	if (!redirect->own_hook)
		return 0;
	redirect->own_hook = false;
	others = count_filters(dev, INGRESS) ?: count_filters(dev, EGRESS);
	if (others)
		return others < 0 ? -1 : 0;
	begin_hook(&m, RTM_DELQDISC, 0, dev);
	return ask(&m, NULL, dev->name, "delete the clsact qdisc");
}

static void begin_filter(union message *m, int type, int flags, const struct link *dev,
			 __u32 priority)
{
	struct tcmsg *tcm = NLMSG_DATA(&m->n);

	netlink_begin_tc(m, type, flags, dev->ifindex, INGRESS, 0);
	tcm->tcm_info = TC_H_MAKE(priority << 16, htons(ETH_P_ALL));
	mnl_attr_put_strz(&m->n, TCA_KIND, "matchall");
}

static void put_firewall(struct nlmsghdr *n, int ifindex)
{
	struct nlattr *action = mnl_attr_nest_start(n, FIRST_ACTION), *options;

	mnl_attr_put_strz(n, TCA_ACT_KIND, TC_PDRR_FIREWALL);
	options = mnl_attr_nest_start(n, TCA_ACT_OPTIONS);
	mnl_attr_put_u32(n, TCA_PDRR_FIREWALL_IFB, ifindex);
	mnl_attr_nest_end(n, options);
	mnl_attr_nest_end(n, action);
}

static void put_mirred(struct nlmsghdr *n, int ifindex, const char *mark)
{
	struct tc_mirred parms = {
		.action = TC_ACT_STOLEN, .eaction = TCA_EGRESS_REDIR, .ifindex = ifindex,
	};
	struct nlattr *action = mnl_attr_nest_start(n, SECOND_ACTION), *options;

	mnl_attr_put_strz(n, TCA_ACT_KIND, "mirred");
	mnl_attr_put_str(n, TCA_ACT_COOKIE, mark);
	options = mnl_attr_nest_start(n, TCA_ACT_OPTIONS);
	mnl_attr_put(n, TCA_MIRRED_PARMS, sizeof(parms), &parms);
	mnl_attr_nest_end(n, options);
	mnl_attr_nest_end(n, action);
}

/* Returns a negative errno, and prints nothing. */
static int add_filter(const struct redirect *redirect, const struct link *dev, int target,
		      __u32 priority)
{
	struct nlattr *options, *actions;
	union message m;

	begin_filter(&m, RTM_NEWTFILTER, NLM_F_CREATE | NLM_F_EXCL, dev, priority);
	options = mnl_attr_nest_start(&m.n, TCA_OPTIONS);
	/* A switch chip cannot reach an ifb, and need not be asked. */
	mnl_attr_put_u32(&m.n, TCA_MATCHALL_FLAGS, TCA_CLS_FLAGS_SKIP_HW);
	actions = mnl_attr_nest_start(&m.n, TCA_MATCHALL_ACT);
	put_firewall(&m.n, target);
	put_mirred(&m.n, target, cookie(redirect->own_hook));
	mnl_attr_nest_end(&m.n, actions);
	mnl_attr_nest_end(&m.n, options);
	return netlink_ask(&m, NULL);
}

static int delete_filter(bool *present, const struct link *dev, __u32 priority)
{
	union message m;

	begin_filter(&m, RTM_DELTFILTER, 0, dev, priority);
	if (*present && ask(&m, NULL, dev->name, "delete the redirect"))
		return -1;
	*present = false;
	return 0;
}

/* An action without options is always refused, but with ENOENT only if its kind is unknown. */
static int require_firewall_action(const struct link *dev)
{
	struct nlattr *actions, *action;
	union message m;

	netlink_begin(&m, RTM_NEWACTION, NLM_F_CREATE, sizeof(struct tcamsg));
	actions = mnl_attr_nest_start(&m.n, TCA_ACT_TAB);
	action = mnl_attr_nest_start(&m.n, FIRST_ACTION);
	mnl_attr_put_strz(&m.n, TCA_ACT_KIND, TC_PDRR_FIREWALL);
	mnl_attr_nest_end(&m.n, action);
	mnl_attr_nest_end(&m.n, actions);
	if (netlink_ask(&m, NULL) != -ENOENT)
		return 0;
	warnx("%s: downloads would skip the firewall: the kernel has no sch_pdrr, or an %s",
	      dev->name, "older one than pdrrctl; reboot, or remove its qdiscs and reload it");
	return -1;
}

/* matchall cannot be changed, so a copy stands in meanwhile.  If another filter has the
 * copy's priority, downloads pass unshaped for that moment; an earlier one would hide it.
 */
static int replace_filter(struct redirect *redirect, const struct link *dev, int target)
{
	if (redirect->present && !redirect->spare)
		redirect->spare = !add_filter(redirect, dev, target, SPARE_PRIORITY);
	if (delete_filter(&redirect->present, dev, REDIRECT_PRIORITY) ||
	    report(add_filter(redirect, dev, target, REDIRECT_PRIORITY), dev->name,
		   "add the redirect, a matchall filter of priority 65535"))
		return -1;
	redirect->present = true;
	redirect->keeps_firewall = true;
	redirect->target = target;
	return 0;
}

/* One that skips the firewall or leads elsewhere, as once its ifb is deleted, is replaced. */
int redirect_add(struct redirect *redirect, const struct link *dev, int target)
{
	if (redirect->present && redirect->keeps_firewall && redirect->target == target)
		return delete_filter(&redirect->spare, dev, SPARE_PRIORITY);
	if (require_firewall_action(dev) || add_hook(redirect, dev))
		return -1;
	if (!replace_filter(redirect, dev, target))
		return delete_filter(&redirect->spare, dev, SPARE_PRIORITY);
	if (!redirect->present)
		redirect_delete(redirect, dev);
	return -1;
}

int redirect_delete(struct redirect *redirect, const struct link *dev)
{
	return delete_filter(&redirect->spare, dev, SPARE_PRIORITY) ?:
	       delete_filter(&redirect->present, dev, REDIRECT_PRIORITY) ?:
	       release_hook(redirect, dev);
}
