// SPDX-License-Identifier: GPL-2.0
/* The part of a traffic control message that tc would read before it calls the plugin. */
#include <string.h>

#include "object.h"

/* Copy what fits: a structure's size differs between kernels and architectures. */
void copy_payload(void *to, size_t size, const struct rtattr *attr)
{
	if (attr)
		memcpy(to, RTA_DATA(attr), size < RTA_PAYLOAD(attr) ? size : RTA_PAYLOAD(attr));
}

struct text decode_string(const struct rtattr *attr)
{
	struct text text = {};

	copy_payload(text.s, sizeof(text.s) - 1, attr);
	return text;
}

void decode_counters(struct object *object, const struct rtattr *nest)
{
	const struct rtattr *table[TCA_STATS_MAX + 1];
	struct gnet_stats_basic basic = {};

	index_nest(table, ARRAY_SIZE(table), nest);
	copy_payload(&basic, sizeof(basic), table[TCA_STATS_BASIC]);
	object->bytes = basic.bytes;
	object->packets = basic.packets;
	copy_payload(&object->packets, sizeof(object->packets), table[TCA_STATS_PKT64]);
	copy_payload(&object->queue, sizeof(object->queue), table[TCA_STATS_QUEUE]);
	object->xstats = table[TCA_STATS_APP];
}

bool decode_object(struct object *object, const struct nlmsghdr *n)
{
	const size_t head = NLMSG_SPACE(sizeof(object->tcm));
	const struct rtattr *table[TCA_MAX + 1];

	if (n->nlmsg_len < head)
		return false;
	index_attributes(table, ARRAY_SIZE(table), (void *)n + head, n->nlmsg_len - head);
	*object = (struct object){
		.tcm = *(struct tcmsg *)NLMSG_DATA(n),
		.kind = decode_string(table[TCA_KIND]),
		.options = table[TCA_OPTIONS],
	};
	copy_payload(&object->chain, sizeof(object->chain), table[TCA_CHAIN]);
	decode_counters(object, table[TCA_STATS2]);
	return true;
}

bool is_pdrr_kind(const char *kind)
{
	return !strcmp(kind, "pdrr") || !strcmp(kind, "pdrr_mq");
}

bool is_pdrr(const struct object *object)
{
	return is_pdrr_kind(object->kind.s);
}
