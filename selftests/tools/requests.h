/* SPDX-License-Identifier: GPL-2.0 */
/* Raw netlink requests for the pdrr 1: at a device's root, and for its classes.
 * PDRR_KIND in the environment may name pdrr_mq instead.
 */
#ifndef _REQUESTS_H
#define _REQUESTS_H

#include <err.h>
#include <errno.h>
#include <net/if.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <libmnl/libmnl.h>
#include <linux/pkt_sched.h>
#include <linux/rtnetlink.h>

#include "core/schema/schema.h"

#define HANDLE	0x10000

static __u32 request[1024], reply[8192];
static struct mnl_socket *nl;
static int ifindex;

static void open_device(const char *name)
{
	int on = 1;

	ifindex = if_nametoindex(name);
	nl = mnl_socket_open(NETLINK_ROUTE);
	if (!ifindex || !nl || mnl_socket_setsockopt(nl, NETLINK_EXT_ACK, &on, sizeof(on)) ||
	    mnl_socket_setsockopt(nl, NETLINK_CAP_ACK, &on, sizeof(on)))
		err(2, "%s", name);
}

static const char *kind(void)
{
	return getenv("PDRR_KIND") ?: "pdrr";
}

static struct nlmsghdr *begin(int type, int flags, int minor)
{
	struct nlmsghdr *n = mnl_nlmsg_put_header(request);
	struct tcmsg *tcm = mnl_nlmsg_put_extra_header(n, sizeof(*tcm));

	n->nlmsg_type = type;
	n->nlmsg_flags = NLM_F_REQUEST | flags;
	tcm->tcm_ifindex = ifindex;
	if (flags == NLM_F_DUMP)
		return n;
	n->nlmsg_flags |= NLM_F_ACK;
	tcm->tcm_handle = HANDLE | minor;
	tcm->tcm_parent = minor ? HANDLE : TC_H_ROOT;
	mnl_attr_put_strz(n, TCA_KIND, kind());
	return n;
}

/* Returns 0 or the kernel's error; the last message stays in reply. */
static int talk(const struct nlmsghdr *n, mnl_cb_t on_message, void *data)
{
	int status = mnl_socket_sendto(nl, n, n->nlmsg_len);

	while (status > 0) {
		status = mnl_socket_recvfrom(nl, reply, sizeof(reply));
		if (status < 0)
			err(2, "netlink");
		status = mnl_cb_run(reply, status, 0, 0, on_message, data);
	}
	return status ? errno : 0;
}

static int hash_options(const struct nlmsghdr *n, void *data)
{
	const struct tcmsg *tcm = mnl_nlmsg_get_payload(n);
	const struct nlattr *nest, *attr;
	__u64 *hash = data;

	*hash = *hash * 31 + tcm->tcm_handle;
	mnl_attr_for_each(nest, n, sizeof(*tcm)) {
		if (mnl_attr_get_type(nest) != TCA_OPTIONS || tcm->tcm_ifindex != ifindex)
			continue;
		mnl_attr_for_each_nested(attr, nest)
			if (mnl_attr_get_payload_len(attr) == sizeof(__u64))
				*hash = (*hash * 31 + attr->nla_type) * 31 + mnl_attr_get_u64(attr);
	}
	return MNL_CB_OK;
}

static __u64 configuration(void)
{
	__u64 hash = 0;

	if (talk(begin(RTM_GETQDISC, NLM_F_DUMP, 0), hash_options, &hash) ||
	    talk(begin(RTM_GETTCLASS, NLM_F_DUMP, 0), hash_options, &hash))
		err(2, "dump");
	return hash;
}

#endif
