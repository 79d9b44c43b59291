/* SPDX-License-Identifier: GPL-2.0 */
/* Settings: their defaults, their ranges, and how a command changes them. */
#ifndef _PDRR_SETTINGS_H
#define _PDRR_SETTINGS_H

#include <linux/bitmap.h>
#include <net/netlink.h>

#include "base.h"

#define PDRR_FIRST_SETTING	TCA_PDRR_BANDWIDTH
#define PDRR_FIRST_OF_CLASS	TCA_PDRR_RATE

/* The few settings that a class was given, in the order of their attributes. */
struct pdrr_given {
	u64 mask;	/* bit 0: PDRR_FIRST_OF_CLASS */
	u64 value[];
};

/* A command on its way from netlink to the qdisc.  Too big for the stack. */
struct pdrr_request {
	u64 value[__TCA_PDRR_MAX];	/* as it would leave them */
	DECLARE_BITMAP(given, __TCA_PDRR_MAX);
	DECLARE_BITMAP(named, __TCA_PDRR_MAX);	/* set or taken back by this command */
	u64 resolved[__TCA_PDRR_MAX];	/* room for the checks */
	struct nlattr *attr[__TCA_PDRR_MAX];
};

int pdrr_refuse(struct netlink_ext_ack *extack, const struct nlattr *attr, const char *why);
void pdrr_settings_default(u64 *set);
bool pdrr_setting_in(int attr, enum pdrr_scope scope);
int pdrr_request_parse(struct pdrr_request *req, const struct nlattr *opt, enum pdrr_scope scope,
		       struct netlink_ext_ack *extack);
void pdrr_request_set(struct pdrr_request *req, int attr, u64 value);
struct pdrr_given *pdrr_given_pack(const struct pdrr_request *req);
void pdrr_given_unpack(const struct pdrr_given *given, struct pdrr_request *req);
void pdrr_settings_resolve(u64 *set, const u64 *qdisc, const struct pdrr_given *given);

static inline bool pdrr_given_has(const struct pdrr_given *given, int attr)
{
	return given && given->mask & BIT_ULL(attr - PDRR_FIRST_OF_CLASS);
}

/* Zero if it was not given. */
static inline u64 pdrr_given_get(const struct pdrr_given *given, int attr)
{
	if (!pdrr_given_has(given, attr))
		return 0;
	return given->value[hweight64(given->mask & (BIT_ULL(attr - PDRR_FIRST_OF_CLASS) - 1))];
}

/* Whether the command names any setting from @first to @last. */
static inline bool pdrr_request_names(const struct pdrr_request *req, int first, int last)
{
	return find_next_bit(req->named, last + 1, first) <= last;
}

static inline int pdrr_put(struct sk_buff *msg, int attr, u64 value)
{
	return nla_put_u64_64bit(msg, attr, value, TCA_PDRR_PAD);
}

#endif
