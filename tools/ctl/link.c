// SPDX-License-Identifier: GPL-2.0
/* A device, and the ifb in which its downloads queue.  The ifb's mark is its alias. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "parts.h"

#define LONGEST_NAME	127	/* of a device's alternative names */
#define IFB_PREFIX	"ifb-"
#define IFB_ALIAS	"pdrrctl: downloads of link %d"

static struct ifinfomsg *begin(union message *m, int type, int flags, int ifindex)
{
	struct ifinfomsg *info = netlink_begin(m, type, flags, sizeof(*info));

	info->ifi_index = ifindex;
	return info;
}

static void decode_link(struct link *link, const struct nlmsghdr *n)
{
	const struct ifinfomsg *info = NLMSG_DATA(n);
	const struct rtattr *table[IFLA_MAX + 1], *details[IFLA_INFO_KIND + 1];

	index_attributes(table, ARRAY_SIZE(table), IFLA_RTA(info), IFLA_PAYLOAD(n));
	link->ifindex = info->ifi_index;
	link->flags = info->ifi_flags;
	copy_payload(link->name, sizeof(link->name) - 1, table[IFLA_IFNAME]);
	index_nest(details, ARRAY_SIZE(details), table[IFLA_LINKINFO]);
	copy_payload(link->kind, sizeof(link->kind) - 1, details[IFLA_INFO_KIND]);
	copy_payload(&link->mtu, sizeof(link->mtu), table[IFLA_MTU]);
	copy_payload(&link->queues, sizeof(link->queues), table[IFLA_NUM_TX_QUEUES]);
	link->ours = sscanf(decode_string(table[IFLA_IFALIAS]).s, IFB_ALIAS, &link->owner) == 1;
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
	begin(&m, RTM_GETLINK, 0, 0);
	mnl_attr_put_strz(&m.n, len < IFNAMSIZ ? IFLA_IFNAME : IFLA_ALT_IFNAME, name);
	err = netlink_ask(&m, &replies);
	if (!err && replies.len)
		decode_link(link, replies.data);
	else if (len < IFNAMSIZ)
		memcpy(link->name, name, len);
	free(replies.data);
	return err == -ENODEV ? 0 : err;
}

/* Long names, such as a USB card's, differ at the end, so that is kept as a hash. */
static struct text ifb_name(const char *dev)
{
	__u32 hash = 2166136261;	/* FNV-1a */

	if (strlen(IFB_PREFIX) + strlen(dev) < IFNAMSIZ)
		return textf(IFB_PREFIX "%s", dev);
	for (const char *c = dev; *c; c++)
		hash = (hash ^ (unsigned char)*c) * 16777619;
	return textf(IFB_PREFIX "%.4s-%06x", dev, (hash ^ hash >> 24) & 0xffffff);
}

bool ifb_serves(const struct link *ifb, const struct link *dev)
{
	return ifb->ours && ifb->owner == dev->ifindex;
}

static void put_ifb_kind(struct nlmsghdr *n)
{
	struct nlattr *nest = mnl_attr_nest_start(n, IFLA_LINKINFO);

	mnl_attr_put_strz(n, IFLA_INFO_KIND, "ifb");
	mnl_attr_nest_end(n, nest);
}

/* The one that was made for the device, though either has been renamed since.
 * Failing that, whatever has the name that a new one would get.
 */
int ifb_find(struct link *ifb, const struct link *dev)
{
	int err = link_find(ifb, ifb_name(dev->name).s);
	struct replies replies = {};
	const struct nlmsghdr *n;
	union message m;

	if (err || !dev->ifindex || ifb_serves(ifb, dev))
		return err;
	begin(&m, RTM_GETLINK, NLM_F_DUMP, 0);
	put_ifb_kind(&m.n);
	err = netlink_ask(&m, &replies);
	while ((n = next_reply(&replies))) {
		struct link link = {};

		decode_link(&link, n);
		if (ifb_serves(&link, dev))
			*ifb = link;
	}
	free(replies.data);
	return err;
}

/* ifb is what ifb_find() left when it found none.  pdrr_mq wants a queue for each CPU. */
int ifb_add(struct link *ifb, const struct link *dev, bool mq)
{
	long cpus = sysconf(_SC_NPROCESSORS_CONF);
	union message m;

	begin(&m, RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL, 0);
	mnl_attr_put_strz(&m.n, IFLA_IFNAME, ifb->name);
	mnl_attr_put_u32(&m.n, IFLA_NUM_TX_QUEUES, !mq ? 1 : cpus > 2 ? cpus : 2);
	put_ifb_kind(&m.n);
	if (ask(&m, NULL, dev->name, "add an ifb"))
		return -1;
	ifb->ifindex = if_nametoindex(ifb->name);
	return 0;
}

/* A new link takes no alias.  pdrr derives its defaults from the MTU. */
int ifb_raise(const struct link *ifb, const struct link *dev)
{
	union message m;
	struct ifinfomsg *info = begin(&m, RTM_SETLINK, 0, ifb->ifindex);

	info->ifi_flags = IFF_UP;
	info->ifi_change = IFF_UP;
	mnl_attr_put_str(&m.n, IFLA_IFALIAS, textf(IFB_ALIAS, dev->ifindex).s);
	mnl_attr_put_u32(&m.n, IFLA_MTU, dev->mtu);
	return ask(&m, NULL, ifb->name, "bring it up");
}

int ifb_delete(const struct link *ifb)
{
	union message m;

	begin(&m, RTM_DELLINK, 0, ifb->ifindex);
	return ask(&m, NULL, ifb->name, "delete it");
}
