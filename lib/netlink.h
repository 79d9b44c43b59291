/* SPDX-License-Identifier: GPL-2.0 */
/* One exchange with the kernel over rtnetlink, for the programs that do without tc. */
#ifndef _PDRR_LIB_NETLINK_H
#define _PDRR_LIB_NETLINK_H

#include <libmnl/libmnl.h>

#include "format.h"

/* Room for any request. */
union message {
	struct nlmsghdr n;
	char bytes[4096];
};

/* All the messages of an answer.  Start it zeroed, use it again at will, and free(data). */
struct replies {
	void *data;
	size_t len, read;
};

/* Each message in turn, and then NULL. */
const struct nlmsghdr *next_reply(struct replies *replies);

/* Returns the zeroed header of that size, such as a struct tcmsg. */
void *netlink_begin(union message *m, int type, int flags, size_t header);
void netlink_begin_tc(union message *m, int type, int flags, int ifindex, __u32 parent,
		      __u32 handle);

/* Returns 0 or a negative errno.  replies may be NULL. */
int netlink_ask(const union message *m, struct replies *replies);
/* The same on another bus than NETLINK_ROUTE */
int netlink_ask_on(int bus, const union message *m, struct replies *replies);

/* What the kernel said with its last answer: a reason, a warning, or "". */
const char *netlink_remark(void);

#endif
