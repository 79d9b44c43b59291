/* SPDX-License-Identifier: GPL-2.0 */
/* What every qdisc, class and filter has, read out of the kernel's message about it. */
#ifndef _PDRR_LIB_OBJECT_H
#define _PDRR_LIB_OBJECT_H

#include <linux/gen_stats.h>

#include "decode.h"

struct object {
	struct tcmsg tcm;
	struct text kind;
	__u32 chain;		/* of a filter */
	/* These point into the message, and are NULL if it lacks them. */
	const struct rtattr *options, *xstats;
	__u64 bytes, packets;
	struct gnet_stats_queue queue;
};

/* False if the message is too short to be one. */
bool decode_object(struct object *object, const struct nlmsghdr *n);
/* Only the counters, from a nest of TCA_STATS_*, which an action has too. */
void decode_counters(struct object *object, const struct rtattr *nest);
bool is_pdrr_kind(const char *kind);
bool is_pdrr(const struct object *object);

/* Both take NULL for an attribute that is absent. */
void copy_payload(void *to, size_t size, const struct rtattr *attr);
struct text decode_string(const struct rtattr *attr);

#endif
