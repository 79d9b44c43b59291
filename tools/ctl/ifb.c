// SPDX-License-Identifier: GPL-2.0
/* The ifb in which a device's downloads queue. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "parts.h"

#define IFB_PREFIX	"ifb-"

static struct ifinfomsg *begin(union message *m, int type, int flags, int ifindex)
{
	struct ifinfomsg *info = netlink_begin(m, type, flags, sizeof(*info));

	info->ifi_index = ifindex;
	return info;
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

/* The one that was made for the device, though either has been renamed since.
 * Failing that, whatever has the name that a new one would get.
 */
int ifb_find(struct link *ifb, const struct link *dev)
{
	int err = link_find(ifb, ifb_name(dev->name).s);
	struct link *ifbs;

	if (err || !dev->ifindex || ifb_serves(ifb, dev))
		return err;
	err = links_list(&ifbs, "ifb");
	for (const struct link *link = ifbs; link->ifindex; link++)
		if (ifb_serves(link, dev))
			*ifb = *link;
	free(ifbs);
	return err;
}

/* ifb is what ifb_find() left when it found none.  pdrr_mq wants a queue for each CPU. */
int ifb_add(struct link *ifb, const struct link *dev, bool mq)
{
	__u8 address[] = { 0, 0, 0, dev->ifindex >> 16, dev->ifindex >> 8, dev->ifindex };
	long cpus = sysconf(_SC_NPROCESSORS_CONF);
	union message m;

	memcpy(address, IFB_ADDRESS, strlen(IFB_ADDRESS));
	begin(&m, RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL, 0);
	mnl_attr_put_strz(&m.n, IFLA_IFNAME, ifb->name);
	mnl_attr_put(&m.n, IFLA_ADDRESS, sizeof(address), address);
	mnl_attr_put_u32(&m.n, IFLA_NUM_TX_QUEUES, !mq ? 1 : cpus > 2 ? cpus : 2);
	put_link_kind(&m.n, "ifb");
	if (ask(&m, NULL, dev->name, "add an ifb"))
		return -1;
	ifb->ifindex = if_nametoindex(ifb->name);
	return 0;
}

/* pdrr derives its defaults from the MTU. */
int ifb_raise(const struct link *ifb, const struct link *dev, bool own_hook)
{
	union message m;
	struct ifinfomsg *info = begin(&m, RTM_SETLINK, 0, ifb->ifindex);

	info->ifi_flags = IFF_UP;
	info->ifi_change = IFF_UP;
	mnl_attr_put_str(&m.n, IFLA_IFALIAS,
			 textf(IFB_ALIAS "%s", dev->ifindex, own_hook ? IFB_ALIAS_HOOK : "").s);
	mnl_attr_put_u32(&m.n, IFLA_MTU, dev->mtu);
	return ask(&m, NULL, ifb->name, "bring it up");
}

int ifb_delete(const struct link *ifb)
{
	union message m;

	begin(&m, RTM_DELLINK, 0, ifb->ifindex);
	return ask(&m, NULL, ifb->name, "delete it");
}
