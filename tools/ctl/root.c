// SPDX-License-Identifier: GPL-2.0
/* The pdrr at the root of a device or of its ifb.  Its mark is its handle. */
#include <stdlib.h>
#include <string.h>
#include <linux/pkt_sched.h>

#include "../../lib/encode.h"
#include "parts.h"

static void read_root(struct root *root, const struct object *qdisc)
{
	struct reading *reading = &root->reading;

	root->handle = qdisc->tcm.tcm_handle;
	root->kind = qdisc->kind;
	root->ours = root->handle == SHAPE_HANDLE && is_pdrr(qdisc);
	if (!is_pdrr(qdisc))
		return;
	reading->ifindex = qdisc->tcm.tcm_ifindex;
	reading->mq = !strcmp(qdisc->kind.s, "pdrr_mq");
	decode_options(&reading->options, qdisc->options);
	decode_stats(&reading->stats, qdisc->xstats);
	reading->bytes = qdisc->bytes;
	reading->packets = qdisc->packets;
	reading->queue = qdisc->queue;
}

static int look_for_root(struct root *root, const struct link *link)
{
	struct replies replies = {};
	const struct nlmsghdr *n;
	struct object qdisc;
	union message m;
	int err;

	*root = (struct root){};
	if (!link->ifindex)
		return 0;
	netlink_begin_tc(&m, RTM_GETQDISC, NLM_F_DUMP, link->ifindex, 0, 0);
	err = netlink_ask(&m, &replies);
	while ((n = next_reply(&replies))) {
		if (!decode_object(&qdisc, n) || qdisc.tcm.tcm_ifindex != link->ifindex)
			continue;
		if (qdisc.tcm.tcm_parent == TC_H_ROOT)
			read_root(root, &qdisc);
		else if (qdisc.tcm.tcm_parent == TC_H_INGRESS)
			root->hook = qdisc.kind;
	}
	free(replies.data);
	return err;
}

/* A dump can skip a device, unnoticed, when another is deleted meanwhile. */
int root_find(struct root *root, const struct link *link)
{
	return look_for_root(root, link) ?: *root->kind.s ? 0 : look_for_root(root, link);
}

/* Under mq or tbf, which take none themselves, the filters are the children's. */
int root_has_filters(const struct link *link)
{
	struct replies replies = {};
	const struct nlmsghdr *n;
	struct object qdisc;
	union message m;
	int found;

	netlink_begin_tc(&m, RTM_GETQDISC, NLM_F_DUMP, link->ifindex, 0, 0);
	found = ask(&m, &replies, link->name, "list the qdiscs");
	while (!found && (n = next_reply(&replies)))
		if (decode_object(&qdisc, n) && qdisc.tcm.tcm_ifindex == link->ifindex &&
		    qdisc.tcm.tcm_handle && qdisc.tcm.tcm_parent != TC_H_INGRESS)
			found = count_filters(link, qdisc.tcm.tcm_handle);
	free(replies.data);
	return found > 0 ? 1 : found;
}

/* With no parent named, the kernel can only change the qdisc that has the handle. */
int root_set_rate(const struct root *root, __u64 rate)
{
	struct request request = { .set.of[TCA_PDRR_BANDWIDTH] = { rate, true } };
	union message m;

	netlink_begin_tc(&m, RTM_NEWQDISC, 0, root->reading.ifindex, 0, root->handle);
	mnl_attr_put_strz(&m.n, TCA_KIND, root->kind.s);
	encode_request(&m.n, &request);
	return netlink_ask(&m, NULL);
}

/* The kernel changes our own qdisc in place, and replaces any other once ours is ready. */
int root_set(const struct link *link, bool mq, const struct request *request)
{
	union message m;

	netlink_begin_tc(&m, RTM_NEWQDISC, NLM_F_CREATE | NLM_F_REPLACE, link->ifindex, TC_H_ROOT,
			 SHAPE_HANDLE);
	mnl_attr_put_strz(&m.n, TCA_KIND, mq ? "pdrr_mq" : "pdrr");
	encode_request(&m.n, request);
	return ask(&m, NULL, link->name, "set up pdrr");
}

int root_delete(const struct link *link)
{
	union message m;

	netlink_begin_tc(&m, RTM_DELQDISC, 0, link->ifindex, TC_H_ROOT, SHAPE_HANDLE);
	return ask(&m, NULL, link->name, "delete pdrr");
}
