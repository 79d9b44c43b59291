// SPDX-License-Identifier: GPL-2.0
/* nftables' flow offload.  A flowtable on the shaped device itself is harmless, since the
 * redirect comes first.  One on a device beneath it, as under a VLAN, a bridge or PPPoE,
 * forwards a download before the shaped device has seen it.  Whether an upload goes
 * straight to the lower device depends on the kernel and on the rest of its path.
 */
#include <arpa/inet.h>
#include <errno.h>
#include <net/if_arp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>

#include "bypass.h"

#define MOST_DEPTH	8	/* of devices on devices */
#define NETLINK_HEAD	NLMSG_SPACE(sizeof(struct nfgenmsg))

enum relation { APART, SAME, MAYBE_BENEATH, BENEATH };

struct flowtable {
	struct text name;
	const struct rtattr *devices;
	bool used, in_hardware;
};

static bool has_pppoe_session(const struct link *link)
{
	FILE *sessions = fopen("/proc/net/pppoe", "re");
	char name[IFNAMSIZ];
	bool found = false;

	while (sessions && !found && fscanf(sessions, "%*s %*s %15s", name) == 1)
		found = !strcmp(name, link->name);
	if (sessions)
		fclose(sessions);
	return found;
}

/* Nothing tells which PPP link a session is of, unless there is only one. */
static enum relation relation_of_pppoe(const struct link *links)
{
	unsigned int count = 0;

	for (const struct link *link = links; link->ifindex; link++)
		count += link->type == ARPHRD_PPP;
	return count == 1 ? BENEATH : MAYBE_BENEATH;
}

static enum relation relate(const struct link *low, const struct link *dev,
			    const struct link *links, int depth)
{
	enum relation best = APART;

	if (low->ifindex == dev->ifindex)
		return SAME;
	for (const struct link *link = links; link->ifindex; link++) {
		enum relation step = APART;

		if (link_is(dev, "vlan") ? link->ifindex == dev->lower :
		    link_is(dev, "bridge") && link->master == dev->ifindex)
			step = BENEATH;
		else if (dev->type == ARPHRD_PPP && link->type == ARPHRD_ETHER &&
			 has_pppoe_session(link))
			step = relation_of_pppoe(links);
		if (step > best && depth && relate(low, link, links, depth - 1))
			best = step;
	}
	return best;
}

/* Newer kernels also take the start of a name, in an attribute of another type. */
static bool is_listed(const struct flowtable *table, const struct link *link)
{
	const struct nlattr *attr;

	mnl_attr_for_each_nested(attr, (const struct nlattr *)table->devices) {
		struct text name = decode_string((const struct rtattr *)attr);
		bool whole = mnl_attr_get_type(attr) == NFTA_DEVICE_NAME;

		if (!strncmp(name.s, link->name, strlen(name.s) + whole))
			return true;
	}
	return false;
}

static void decode_flowtable(struct flowtable *table, const struct nlmsghdr *n)
{
	const struct rtattr *attrs[NFTA_FLOWTABLE_MAX + 1], *hook[NFTA_FLOWTABLE_HOOK_MAX + 1];
	__u32 rules = 0, flags = 0;

	index_attributes(attrs, ARRAY_SIZE(attrs), (void *)n + NETLINK_HEAD,
			 n->nlmsg_len - NETLINK_HEAD);
	index_nest(hook, ARRAY_SIZE(hook), attrs[NFTA_FLOWTABLE_HOOK]);
	copy_payload(&rules, sizeof(rules), attrs[NFTA_FLOWTABLE_USE]);
	copy_payload(&flags, sizeof(flags), attrs[NFTA_FLOWTABLE_FLAGS]);
	*table = (struct flowtable){
		.name		= decode_string(attrs[NFTA_FLOWTABLE_NAME]),
		.devices	= hook[NFTA_FLOWTABLE_HOOK_DEVS],
		.used		= rules,
		.in_hardware	= ntohl(flags) & NFT_FLOWTABLE_HW_OFFLOAD,
	};
}

static void judge(struct bypasses *all, const struct flowtable *table, const struct link *dev,
		  enum direction direction, const struct link *links)
{
	enum relation closest = APART;
	const struct link *low = NULL;

	for (const struct link *link = links; link->ifindex; link++) {
		enum relation relation = is_listed(table, link) ?
					 relate(link, dev, links, MOST_DEPTH) : APART;

		if (relation > closest) {
			closest = relation;
			low = link;
		}
	}
	if (closest > SAME)
		bypass_add(all, direction, closest == BENEATH && direction == DOWN, "flowtable",
			   textf("flowtable %.32s forwards at %s, beneath it; %s, or shape %s",
				 table->name.s, low->name, "turn flow offload off", low->name));
	else if (closest && table->in_hardware)
		bypass_add(all, direction, false, "flowtable",
			   textf("flowtable %.32s forwards in hardware; turn that offload off",
				 table->name.s));
}

/* Any error but EPERM is that of a kernel without nftables. */
void find_flowtables(struct bypasses *all, const struct link *dev, enum direction direction,
		     const struct link *links)
{
	struct replies replies = {};
	const struct nlmsghdr *n;
	struct flowtable table;
	union message m;

	netlink_begin(&m, NFNL_SUBSYS_NFTABLES << 8 | NFT_MSG_GETFLOWTABLE, NLM_F_DUMP,
		      sizeof(struct nfgenmsg));
	all->incomplete |= netlink_ask_on(NETLINK_NETFILTER, &m, &replies) == -EPERM;
	while ((n = next_reply(&replies))) {
		decode_flowtable(&table, n);
		if (table.used && table.devices)
			judge(all, &table, dev, direction, links);
	}
	free(replies.data);
}
