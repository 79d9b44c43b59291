// SPDX-License-Identifier: GPL-2.0
/* Asking the kernel for its qdiscs and classes, which any user may do. */
#include <errno.h>

#include "../../lib/netlink.h"
#include "pdrrstat.h"

/* @wanted is an ifindex, or 0 for all. */
static int dump(struct sample *sample, int type, int wanted)
{
	static struct replies replies;
	char name[IFNAMSIZ] = "";
	const struct nlmsghdr *n;
	struct object object;
	union message m;
	int last = 0;

	netlink_begin_tc(&m, type, NLM_F_DUMP, wanted, 0, 0);
	errno = -netlink_ask(&m, &replies);
	if (errno)
		return errno == ENODEV ? 0 : -1;
	while ((n = next_reply(&replies))) {
		if (!decode_object(&object, n) || (wanted && wanted != object.tcm.tcm_ifindex))
			continue;
		/* The device may have gone since the kernel wrote the message. */
		if (last != object.tcm.tcm_ifindex && !if_indextoname(object.tcm.tcm_ifindex, name))
			name[0] = '\0';
		last = object.tcm.tcm_ifindex;
		if (name[0])
			sample_add(sample, n, name);
	}
	return 0;
}

int dump_kernel(struct sample *sample, const struct selection *selection)
{
	int last = 0, wanted = selection->dev ? if_nametoindex(selection->dev) : 0;
	size_t qdiscs;

	if (selection->dev && !wanted)
		return 0;
	if (dump(sample, RTM_GETQDISC, wanted))
		return -1;
	qdiscs = selection->classes ? sample->count : 0;
	for (size_t i = 0; i < qdiscs; i++) {
		sample_add_unclassified(sample, i);
		if (sample->entries[i].ifindex == last)
			continue;
		last = sample->entries[i].ifindex;
		if (dump(sample, RTM_GETTCLASS, last))
			return -1;
	}
	return 0;
}
