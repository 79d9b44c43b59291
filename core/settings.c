// SPDX-License-Identifier: GPL-2.0
/* The ranges are checked here and not by the netlink policy, which can neither
 * let a zero or a share through nor say which setting is wrong.
 */
#include <linux/slab.h>

#include "compat.h"
#include "settings.h"

static_assert(__TCA_PDRR_MAX - PDRR_FIRST_OF_CLASS <= 64);

struct setting {
	u64 least, most, standard;
	const char *out_of_range;
	u8 scope, unit, zero;
};

#define SETTING(attr, word, _scope, _unit, _zero, _least, _most, _standard)	\
	[TCA_PDRR_##attr] = {							\
		.least = _least, .most = _most, .standard = _standard,		\
		.out_of_range = #word " is out of range",			\
		.scope = PDRR_SCOPE_##_scope, .unit = PDRR_UNIT_##_unit,	\
		.zero = PDRR_ZERO_##_zero,					\
	},

static const struct setting settings[__TCA_PDRR_MAX] = {
#include "schema/settings.h"
};

#define SETTING(attr, ...) \
	[TCA_PDRR_##attr] = { .type = NLA_U64 },

static const struct nla_policy policy[__TCA_PDRR_MAX] = {
	[TCA_PDRR_PAD]		= { .type = NLA_FLAG },
	[TCA_PDRR_RESET]	= { .type = NLA_FLAG },
	[TCA_PDRR_UNSET]	= { .type = NLA_NESTED },
#include "schema/settings.h"
};

int pdrr_refuse(struct netlink_ext_ack *extack, const struct nlattr *attr, const char *why)
{
	if (extack) {
		extack->_msg = why;
		extack->bad_attr = attr;
	}
	return -EINVAL;
}

void pdrr_settings_default(u64 *set)
{
	int i;

	for (i = 0; i < __TCA_PDRR_MAX; i++)
		set[i] = settings[i].standard;
}

bool pdrr_setting_in(int attr, enum pdrr_scope scope)
{
	return attr < __TCA_PDRR_MAX && settings[attr].scope & scope;
}

static bool is_valid(const struct setting *s, u64 value)
{
	if (!value && s->zero != PDRR_ZERO_PLAIN)
		return true;
	if (s->unit == PDRR_UNIT_SIGNED)
		return (s64)value >= (s64)s->least && (s64)value <= (s64)s->most;
	if (s->unit == PDRR_UNIT_RATE_OR_SHARE && value & PDRR_SHARE)
		return value > PDRR_SHARE && value <= PDRR_SHARE + PDRR_ONE;
	return value >= s->least && value <= s->most;
}

void pdrr_request_set(struct pdrr_request *req, int attr, u64 value)
{
	req->value[attr] = value;
	__set_bit(attr, req->given);
	__set_bit(attr, req->named);
}

static void take_back(struct pdrr_request *req, int attr)
{
	pdrr_request_set(req, attr, settings[attr].standard);
	__clear_bit(attr, req->given);
}

static int refuse_unknown(const struct nlattr *attr, struct netlink_ext_ack *extack)
{
	NL_SET_BAD_ATTR(extack, attr);
	pdrr_say_unknown(extack, nla_type(attr));
	return -EINVAL;
}

static int check_scope(const struct nlattr *attr, enum pdrr_scope scope,
		       struct netlink_ext_ack *extack)
{
	if (pdrr_setting_in(nla_type(attr), scope))
		return 0;
	if (!pdrr_setting_in(nla_type(attr), PDRR_SCOPE_BOTH))
		return refuse_unknown(attr, extack);
	return pdrr_refuse(extack, attr, scope == PDRR_SCOPE_CLASS ?
			   "That is a setting of the qdisc, not of a class" :
			   "That is a setting of a class, not of the qdisc");
}

static int parse_unset(struct pdrr_request *req, const struct nlattr *nest, enum pdrr_scope scope,
		       struct netlink_ext_ack *extack)
{
	const struct nlattr *attr;
	int err, rest;

	nla_for_each_nested(attr, nest, rest) {
		err = check_scope(attr, scope, extack);
		if (err)
			return err;
		if (nla_len(attr))
			return pdrr_refuse(extack, attr, "A setting to take back has no value");
		take_back(req, nla_type(attr));
	}
	return rest ? pdrr_refuse(extack, nest, "The settings to take back are cut short") : 0;
}

/* Applies the command in @opt, which may be NULL, to the values in @req. */
int pdrr_request_parse(struct pdrr_request *req, const struct nlattr *opt, enum pdrr_scope scope,
		       struct netlink_ext_ack *extack)
{
	struct nlattr **attr = req->attr;
	const struct nlattr *each;
	int err, i;

	bitmap_zero(req->named, __TCA_PDRR_MAX);
	if (!opt)
		return 0;
	nla_for_each_nested(each, opt, i)
		if (nla_type(each) > TCA_PDRR_MAX)
			return refuse_unknown(each, extack);
	err = nla_parse_nested(attr, TCA_PDRR_MAX, opt, policy, extack);
	if (err)
		return err;

	for (i = PDRR_FIRST_SETTING; attr[TCA_PDRR_RESET] && i < __TCA_PDRR_MAX; i++)
		take_back(req, i);
	if (attr[TCA_PDRR_UNSET]) {
		err = parse_unset(req, attr[TCA_PDRR_UNSET], scope, extack);
		if (err)
			return err;
	}
	for (i = PDRR_FIRST_SETTING; i < __TCA_PDRR_MAX; i++) {
		if (!attr[i])
			continue;
		err = check_scope(attr[i], scope, extack);
		if (err)
			return err;
		if (!is_valid(&settings[i], nla_get_u64(attr[i])))
			return pdrr_refuse(extack, attr[i], settings[i].out_of_range);
		pdrr_request_set(req, i, nla_get_u64(attr[i]));
	}
	return 0;
}

struct pdrr_given *pdrr_given_pack(const struct pdrr_request *req)
{
	int n = bitmap_weight(req->given, __TCA_PDRR_MAX), i;
	struct pdrr_given *given;

	given = kzalloc(struct_size(given, value, n), GFP_KERNEL_ACCOUNT);
	if (!given)
		return NULL;
	n = 0;
	for_each_set_bit(i, req->given, __TCA_PDRR_MAX) {
		given->mask |= BIT_ULL(i - PDRR_FIRST_OF_CLASS);
		given->value[n++] = req->value[i];
	}
	return given;
}

void pdrr_given_unpack(const struct pdrr_given *given, struct pdrr_request *req)
{
	int i;

	for (i = PDRR_FIRST_OF_CLASS; i < __TCA_PDRR_MAX; i++)
		if (pdrr_given_has(given, i))
			pdrr_request_set(req, i, pdrr_given_get(given, i));
}

/* Fills @set with all that holds for a class.  The built-in one was given nothing:
 * it has the qdisc's meter too, but not its limit, which covers every class.
 */
void pdrr_settings_resolve(u64 *set, const u64 *qdisc, const struct pdrr_given *given)
{
	int i, n = 0;

	memcpy(set, qdisc, __TCA_PDRR_MAX * sizeof(*set));
	set[TCA_PDRR_LIMIT] = 0;
	for (i = PDRR_FIRST_OF_CLASS; given && i < __TCA_PDRR_MAX; i++) {
		if (pdrr_given_has(given, i))
			set[i] = given->value[n++];
		else if (settings[i].scope == PDRR_SCOPE_BOTH)
			set[i] = settings[i].standard;
	}
}
