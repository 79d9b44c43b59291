// SPDX-License-Identifier: GPL-2.0
/* A parsed command into netlink attributes.  Only what was typed is sent, so that
 * "change" leaves the other settings alone.
 */
#include <assert.h>
#include <string.h>

#include "encode.h"

/* tc's smallest request buffer, that of a class, has 4096 bytes. */
static_assert(RTA_SPACE(sizeof(__u64)) * __TCA_PDRR_MAX < 2048, "a request must fit");

/* Append a value; or, given none, a flag or the head of a nest. */
static struct rtattr *put(struct nlmsghdr *n, int type, const __u64 *value)
{
	struct rtattr *attr = (void *)n + NLMSG_ALIGN(n->nlmsg_len);

	attr->rta_type = type;
	attr->rta_len = RTA_LENGTH(value ? sizeof(*value) : 0);
	if (value)
		memcpy(RTA_DATA(attr), value, sizeof(*value));
	n->nlmsg_len = NLMSG_ALIGN(n->nlmsg_len) + attr->rta_len;
	return attr;
}

static void end_nest(struct nlmsghdr *n, struct rtattr *nest)
{
	nest->rta_type |= NLA_F_NESTED;
	nest->rta_len = (void *)n + n->nlmsg_len - (void *)nest;
}

/* Append TCA_OPTIONS to a message that has 2048 bytes to spare. */
void encode_request(struct nlmsghdr *n, const struct request *request)
{
	struct rtattr *options, *unset = NULL;

	options = put(n, TCA_OPTIONS, NULL);
	if (request->reset)
		put(n, TCA_PDRR_RESET, NULL);
	for (int attr = FIRST_SETTING; attr <= TCA_PDRR_MAX; attr++)
		if (request->set.of[attr].present)
			put(n, attr, &request->set.of[attr].n);
	for (int attr = FIRST_SETTING; attr <= TCA_PDRR_MAX; attr++) {
		if (!request->unset[attr])
			continue;
		unset = unset ?: put(n, TCA_PDRR_UNSET, NULL);
		put(n, attr, NULL);
		end_nest(n, unset);
	}
	end_nest(n, options);
}
