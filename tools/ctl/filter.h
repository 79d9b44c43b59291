/* SPDX-License-Identifier: GPL-2.0 */
/* tc's filters, as far as it matters which packets they take and where to. */
#ifndef _PDRR_CTL_FILTER_H
#define _PDRR_CTL_FILTER_H

#include <linux/pkt_sched.h>

#include "../../lib/link.h"

/* An ingress qdisc takes either of these for its one list of filters. */
#define INGRESS		TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_INGRESS)
#define EGRESS		TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_EGRESS)

/* What becomes of a packet that a filter matches. */
enum fate {
	FATE_UNKNOWN,
	FATE_GOES_ON,		/* to the next filter */
	FATE_DROPPED,
	FATE_ACCEPTED,		/* no later filter sees it */
	FATE_REDIRECTED,
};

struct filter {
	struct text kind;
	__u32 priority;
	bool matches_all;	/* that has come this far, or all of one version of IP */
	enum fate fate;
	int target;		/* of a redirect: an ifindex, or 0 once that device is deleted */
	struct text cookie;	/* of the redirect */
	bool keeps_firewall;	/* it has the module's action */
	__u64 bytes, packets;	/* that its first action has seen */
};

/* Returns 0, or -1 after printing a message. */
int filters_list(struct replies *filters, const struct link *dev, __u32 parent);
/* Each in the order in which a packet meets them, and then false. */
bool next_filter(struct replies *filters, struct filter *filter);

#endif
