// SPDX-License-Identifier: GPL-2.0
/* Asking the kernel about its network devices, which any user may do. */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <linux/if_ether.h>

#include "link.h"
#include "object.h"

#define LONGEST_NAME	127	/* of a device's alternative names */

bool link_is(const struct link *link, const char *kind)
{
	return !strcmp(link->kind, kind);
}

static void decode_marks(struct link *link, const struct rtattr **table)
{
	struct text alias = decode_string(table[IFLA_IFALIAS]);
	__u8 address[ETH_ALEN] = {};

	copy_payload(address, sizeof(address), table[IFLA_ADDRESS]);
	link->ours = sscanf(alias.s, IFB_ALIAS, &link->owner) == 1;
	link->own_hook = link->ours && strstr(alias.s, IFB_ALIAS_HOOK);
	if (*alias.s || memcmp(address, IFB_ADDRESS, strlen(IFB_ADDRESS)))
		return;
	link->ours = true;
	link->owner = address[3] << 16 | address[4] << 8 | address[5];
}

static void decode_link(struct link *link, const struct nlmsghdr *n)
{
	const struct rtattr *table[IFLA_MAX + 1], *details[IFLA_INFO_KIND + 1];
	const struct rtattr *xdp[IFLA_XDP_ATTACHED + 1];
	const struct ifinfomsg *info = NLMSG_DATA(n);
	struct rtnl_link_stats64 stats = {};

	index_attributes(table, ARRAY_SIZE(table), IFLA_RTA(info), IFLA_PAYLOAD(n));
	index_nest(details, ARRAY_SIZE(details), table[IFLA_LINKINFO]);
	index_nest(xdp, ARRAY_SIZE(xdp), table[IFLA_XDP]);
	copy_payload(&stats, sizeof(stats), table[IFLA_STATS64]);
	*link = (struct link){
		.ifindex	= info->ifi_index,
		.type		= info->ifi_type,
		.flags		= info->ifi_flags,
		.xdp		= *decode_string(xdp[IFLA_XDP_ATTACHED]).s,
		.switch_port	= table[IFLA_PHYS_SWITCH_ID],
		.rx_bytes	= stats.rx_bytes,
		.tx_bytes	= stats.tx_bytes,
	};
	copy_payload(link->name, sizeof(link->name) - 1, table[IFLA_IFNAME]);
	copy_payload(link->kind, sizeof(link->kind) - 1, details[IFLA_INFO_KIND]);
	copy_payload(&link->mtu, sizeof(link->mtu), table[IFLA_MTU]);
	copy_payload(&link->queues, sizeof(link->queues), table[IFLA_NUM_TX_QUEUES]);
	copy_payload(&link->master, sizeof(link->master), table[IFLA_MASTER]);
	if (!table[IFLA_LINK_NETNSID])
		copy_payload(&link->lower, sizeof(link->lower), table[IFLA_LINK]);
	if (link_is(link, "ifb"))
		decode_marks(link, table);
}

/* By any of the device's names.  link->name becomes the main one. */
int link_find(struct link *link, const char *name)
{
	struct replies replies = {};
	size_t len = strlen(name);
	union message m;
	int err;

	*link = (struct link){};
	if (!len || len > LONGEST_NAME)
		return 0;
	netlink_begin(&m, RTM_GETLINK, 0, sizeof(struct ifinfomsg));
	mnl_attr_put_strz(&m.n, len < IFNAMSIZ ? IFLA_IFNAME : IFLA_ALT_IFNAME, name);
	err = netlink_ask(&m, &replies);
	if (!err && replies.len)
		decode_link(link, replies.data);
	else if (len < IFNAMSIZ)
		memcpy(link->name, name, len);
	free(replies.data);
	return err == -ENODEV ? 0 : err;
}

void put_link_kind(struct nlmsghdr *n, const char *kind)
{
	struct nlattr *nest = mnl_attr_nest_start(n, IFLA_LINKINFO);

	mnl_attr_put_strz(n, IFLA_INFO_KIND, kind);
	mnl_attr_nest_end(n, nest);
}

/* The kernel ignores a kind whose module is not loaded. */
int links_list(struct link **links, const char *kind)
{
	struct replies replies = {};
	const struct nlmsghdr *n;
	size_t room = 1, count = 0;
	union message m;
	int status;

	netlink_begin(&m, RTM_GETLINK, NLM_F_DUMP, sizeof(struct ifinfomsg));
	if (kind)
		put_link_kind(&m.n, kind);
	status = netlink_ask(&m, &replies);
	while (next_reply(&replies))
		room++;
	*links = calloc(room, sizeof(**links));
	if (!*links)
		err(EXIT_FAILURE, NULL);
	for (replies.read = 0; (n = next_reply(&replies));) {
		struct link link;

		decode_link(&link, n);
		if (!kind || link_is(&link, kind))
			(*links)[count++] = link;
	}
	free(replies.data);
	return status;
}

const struct link *links_at(const struct link *links, int ifindex)
{
	for (const struct link *link = links; link->ifindex; link++)
		if (link->ifindex == ifindex)
			return link;
	return NULL;
}
