// SPDX-License-Identifier: GPL-2.0
/* Each kind of filter and of action has attributes of its own.  The common kinds are read
 * here.  Of any other, such as a BPF program, nothing is known.
 */
#include <arpa/inet.h>
#include <string.h>
#include <linux/if_ether.h>
#include <linux/pkt_cls.h>
#include <linux/tc_act/tc_connmark.h>
#include <linux/tc_act/tc_ctinfo.h>
#include <linux/tc_act/tc_gact.h>
#include <linux/tc_act/tc_mirred.h>
#include <linux/tc_act/tc_skbedit.h>

#include "filter.h"
#include "pdrrctl.h"

#define MOST_OPTIONS	256
#define FIRST_U32_TABLE	0x800	/* lower ones are reached only by a link */

static bool matchall_matches_all(const struct rtattr **options, __u32 handle)
{
	return true;
}

static bool basic_matches_all(const struct rtattr **options, __u32 handle)
{
	return !options[TCA_BASIC_EMATCHES];
}

static bool flower_matches_all(const struct rtattr **options, __u32 handle)
{
	for (int type = 0; type < MOST_OPTIONS; type++)
		if (options[type] && type != TCA_FLOWER_ACT && type != TCA_FLOWER_CLASSID &&
		    type != TCA_FLOWER_FLAGS && type != TCA_FLOWER_IN_HW_COUNT &&
		    type != TCA_FLOWER_KEY_ETH_TYPE)
			return false;
	return true;
}

/* As in "match u32 0 0" */
static bool u32_matches_all(const struct rtattr **options, __u32 handle)
{
	__u32 room[(sizeof(struct tc_u32_sel) + sizeof(struct tc_u32_key)) / sizeof(__u32)] = {};
	const struct tc_u32_sel *selector = (void *)room;

	copy_payload(room, sizeof(room), options[TCA_U32_SEL]);
	return TC_U32_USERHTID(handle) >= FIRST_U32_TABLE && selector->flags & TC_U32_TERMINAL &&
	       selector->nkeys <= 1 && !selector->keys[0].mask && !options[TCA_U32_MARK] &&
	       !options[TCA_U32_INDEV] && !options[TCA_U32_LINK];
}

static const struct classifier {
	const char *kind;
	int actions;
	bool (*matches_all)(const struct rtattr **options, __u32 handle);
} classifiers[] = {
	{ "matchall",	TCA_MATCHALL_ACT,	matchall_matches_all },
	{ "basic",	TCA_BASIC_ACT,		basic_matches_all },
	{ "flower",	TCA_FLOWER_ACT,		flower_matches_all },
	{ "u32",	TCA_U32_ACT,		u32_matches_all },
};

/* The attribute that begins with a tc_gen, and so has the verdict. */
static const struct {
	const char *kind;
	int parms;
} actions[] = {
	{ TC_PDRR_FIREWALL,	TCA_PDRR_FIREWALL_PARMS },
	{ "connmark",		TCA_CONNMARK_PARMS },
	{ "ctinfo",		TCA_CTINFO_ACT },
	{ "gact",		TCA_GACT_PARMS },
	{ "mirred",		TCA_MIRRED_PARMS },
	{ "skbedit",		TCA_SKBEDIT_PARMS },
};

static enum fate fate_of(int verdict)
{
	switch (verdict) {
	case TC_ACT_UNSPEC:
		return FATE_GOES_ON;
	case TC_ACT_SHOT:
		return FATE_DROPPED;
	case TC_ACT_OK:
	case TC_ACT_PIPE:
		return FATE_ACCEPTED;
	default:
		return FATE_UNKNOWN;
	}
}

/* Returns whether the packet goes on to the next action. */
static bool read_action(struct filter *filter, const struct rtattr **action)
{
	struct text kind = decode_string(action[TCA_ACT_KIND]);
	const struct rtattr *options[MOST_OPTIONS];
	struct tc_mirred parms = { .action = TC_ACT_VALUE_MAX };

	index_nest(options, ARRAY_SIZE(options), action[TCA_ACT_OPTIONS]);
	for (size_t i = 0; i < ARRAY_SIZE(actions); i++)
		if (!strcmp(kind.s, actions[i].kind))
			copy_payload(&parms, sizeof(parms), options[actions[i].parms]);
	filter->keeps_firewall |= !strcmp(kind.s, TC_PDRR_FIREWALL);
	filter->fate = fate_of(parms.action);
	if (!strcmp(kind.s, "mirred") && parms.action == TC_ACT_STOLEN) {
		filter->fate = FATE_REDIRECTED;
		filter->target = parms.ifindex;
		filter->cookie = decode_string(action[TCA_ACT_COOKIE]);
	}
	return parms.action == TC_ACT_PIPE;
}

static void read_actions(struct filter *filter, const struct rtattr *nest)
{
	const struct rtattr *list[TCA_ACT_MAX_PRIO + 1], *action[TCA_ACT_COOKIE + 1];
	struct object counters = {};
	bool goes_on = true;

	filter->fate = FATE_ACCEPTED;
	index_nest(list, ARRAY_SIZE(list), nest);
	for (size_t i = 1; i < ARRAY_SIZE(list) && list[i] && goes_on; i++) {
		index_nest(action, ARRAY_SIZE(action), list[i]);
		if (i == 1)
			decode_counters(&counters, action[TCA_ACT_STATS]);
		goes_on = read_action(filter, action);
	}
	filter->bytes = counters.bytes;
	filter->packets = counters.packets;
}

static void read_filter(struct filter *filter, const struct object *object)
{
	__u16 protocol = ntohs(TC_H_MIN(object->tcm.tcm_info));
	const struct rtattr *options[MOST_OPTIONS];

	*filter = (struct filter){ .kind = object->kind, .priority = object->tcm.tcm_info >> 16 };
	index_nest(options, ARRAY_SIZE(options), object->options);
	for (const struct classifier *c = classifiers; c < classifiers + ARRAY_SIZE(classifiers);
	     c++) {
		if (strcmp(c->kind, object->kind.s))
			continue;
		read_actions(filter, options[c->actions]);
		filter->matches_all = !object->chain &&
				      c->matches_all(options, object->tcm.tcm_handle);
	}
	/* That is one of u32's tables, which holds filters. */
	if (!strcmp(object->kind.s, "u32") && !options[TCA_U32_SEL])
		filter->fate = FATE_GOES_ON;
	filter->matches_all &= protocol == ETH_P_ALL || protocol == ETH_P_IP ||
			       protocol == ETH_P_IPV6;
}

int filters_list(struct replies *filters, const struct link *dev, __u32 parent)
{
	union message m;

	*filters = (struct replies){};
	netlink_begin_tc(&m, RTM_GETTFILTER, NLM_F_DUMP, dev->ifindex, parent, 0);
	return ask(&m, filters, dev->name, "list the filters");
}

/* A message without a handle only heads the filters of one priority. */
bool next_filter(struct replies *filters, struct filter *filter)
{
	const struct nlmsghdr *n;
	struct object object;

	while ((n = next_reply(filters))) {
		if (!decode_object(&object, n) || !object.tcm.tcm_handle)
			continue;
		read_filter(filter, &object);
		return true;
	}
	return false;
}
