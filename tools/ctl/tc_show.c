// SPDX-License-Identifier: GPL-2.0
/* A qdisc or class, printed as tc prints it.  Scripts parse that text, so the part that
 * tc writes around the plugin's is kept to the byte, odd spaces included.
 */
#include <stdio.h>
#include <stdlib.h>
#include <linux/pkt_sched.h>

#include "../../lib/json.h"
#include "../../lib/text.h"
#include "tc.h"

/* A qdisc or class, with pdrr's own part read as well. */
struct item {
	struct object object;
	bool is_class;
	char dev[IFNAMSIZ];		/* empty if the command has named it */
	struct options options;
	struct stats stats;
};

bool target_matches(const struct target *target, const struct object *object)
{
	const struct tcmsg *tcm = &object->tcm;

	return is_pdrr(object) && (!target->ifindex || target->ifindex == tcm->tcm_ifindex) &&
	       (!target->handle || target->handle == tcm->tcm_handle) &&
	       (!target->parent || target->parent == tcm->tcm_parent);
}

/* Under the kernel's default mq, a parent has no major number. */
static struct text format_parent(__u32 parent)
{
	return TC_H_MAJ(parent) ? format_handle(parent) : textf(":%x", parent);
}

/* tc takes a larger unit for a size that is near a multiple of it. */
static struct text format_backlog(__u32 bytes)
{
	static const struct { __u64 scale, slack; } units[] = { { 1 << 20, 1024 }, { 1024, 16 } };

	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		__u64 scale = units[i].scale, count = (bytes + scale / 2) / scale;

		if (bytes >= scale && (__u64)llabs((__s64)(count * scale - bytes)) < units[i].slack)
			return textf("%llu%cb", count, "MK"[i]);
	}
	return textf("%ub", bytes);
}

static void print_text(const struct flags *flags, const struct item *item, enum pdrr_scope scope)
{
	const struct object *o = &item->object;
	const struct gnet_stats_queue *queue = &o->queue;

	printf("%s %s %s", item->is_class ? "class" : "qdisc", o->kind.s,
	       format_handle(o->tcm.tcm_handle).s);
	if (flags->raw && !item->is_class)
		printf("[%08x]", o->tcm.tcm_handle);
	if (*item->dev)
		printf(" dev %s", item->dev);
	printf(" %s%s ", o->tcm.tcm_parent == TC_H_ROOT ? "" : "parent ",
	       format_parent(o->tcm.tcm_parent).s);
	if (item->is_class && o->tcm.tcm_info)
		printf("leaf %x: ", o->tcm.tcm_info >> 16);
	if (!item->is_class && o->tcm.tcm_info != 1)
		printf("refcnt %u ", o->tcm.tcm_info);
	if (o->options)
		text_options(stdout, &item->options, scope);
	putchar('\n');
	if (!flags->stats)
		return;

	printf(" Sent %llu bytes %llu pkt (dropped %u, overlimits %u requeues %u) ", o->bytes,
	       o->packets, queue->drops, queue->overlimits, queue->requeues);
	printf("\n backlog %s %up requeues %u\n", format_backlog(queue->backlog).s, queue->qlen,
	       queue->requeues);
	if (o->xstats) {
		text_stats(stdout, &item->stats, "\n", flags->raw);
		putchar('\n');
	}
}

static void json_count(const char *key, __u64 count)
{
	json_literal(key, format_plain(PDRR_UNIT_COUNT, count).s);
}

static void json_counters(const struct item *item)
{
	const struct object *o = &item->object;

	json_count("bytes", o->bytes);
	json_count("packets", o->packets);
	json_count("drops", o->queue.drops);
	json_count("overlimits", o->queue.overlimits);
	json_count("requeues", o->queue.requeues);
	json_count("backlog", o->queue.backlog);
	json_count("qlen", o->queue.qlen);
	if (o->xstats)
		json_stats(&item->stats);
}

static void print_json(const struct flags *flags, const struct item *item, enum pdrr_scope scope)
{
	const struct tcmsg *tcm = &item->object.tcm;

	json_open(NULL, '{');
	json_string(item->is_class ? "class" : "kind", item->object.kind.s);
	json_string("handle", format_handle(tcm->tcm_handle).s);
	if (*item->dev)
		json_string("dev", item->dev);
	if (tcm->tcm_parent == TC_H_ROOT)
		json_literal("root", "true");
	else
		json_string("parent", format_parent(tcm->tcm_parent).s);
	if (item->is_class && tcm->tcm_info)
		json_string("leaf", textf("%#x", tcm->tcm_info >> 16).s);
	if (!item->is_class && tcm->tcm_info != 1)
		json_count("refcnt", tcm->tcm_info);
	if (item->object.options) {
		json_open("options", '{');
		json_options(&item->options, scope);
		json_close('}');
	}
	if (flags->stats && item->is_class) {
		json_open("stats", '{');
		json_counters(item);
		json_close('}');
	} else if (flags->stats) {
		json_counters(item);
	}
	json_close('}');
}

static void print(const struct flags *flags, const struct target *target, const struct object *o)
{
	struct item item = { .object = *o, .is_class = target->scope == PDRR_SCOPE_CLASS };

	/* The device may have gone since the kernel wrote the message. */
	if (!target->ifindex && !if_indextoname(o->tcm.tcm_ifindex, item.dev))
		return;
	decode_options(&item.options, o->options);
	decode_stats(&item.stats, o->xstats);
	(flags->json ? print_json : print_text)(flags, &item, target->scope);
}

int show(const struct flags *flags, const struct target *target)
{
	bool classes = target->scope == PDRR_SCOPE_CLASS;
	struct target wanted = *target;
	struct replies replies = {};
	const struct nlmsghdr *n;
	struct object object;
	union message m;
	int err;

	/* The kernel picks out the classes of a parent, whatever parent they then name. */
	netlink_begin_tc(&m, classes ? RTM_GETTCLASS : RTM_GETQDISC, NLM_F_DUMP, target->ifindex,
			 classes ? target->parent : 0, 0);
	if (classes)
		wanted.parent = 0;
	err = ask(&m, &replies, target->dev ?: "all devices", "list pdrr");
	if (!err && flags->json)
		json_open(NULL, '[');
	while (!err && (n = next_reply(&replies)))
		if (decode_object(&object, n) && target_matches(&wanted, &object))
			print(flags, target, &object);
	if (!err && flags->json)
		json_close(']');
	free(replies.data);
	return err;
}
