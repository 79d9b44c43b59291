// SPDX-License-Identifier: GPL-2.0
/* The entry points that tc calls, and the requests that they build. */
#include <assert.h>
#include <string.h>

#include "iproute2.h"
#include "plugin.h"

/* tc's smallest request buffer, that of a class, has 4096 bytes. */
static_assert(RTA_SPACE(sizeof(__u64)) * __TCA_PDRR_MAX < 2048, "a request must fit");

static bool wants_json(void)
{
	return get_json_writer && get_json_writer();
}

static struct json_writer *json_member(const char *key)
{
	if (key)
		jsonw_name(get_json_writer(), key);
	return get_json_writer();
}

void json_open(const char *key, char bracket)
{
	(bracket == '{' ? jsonw_start_object : jsonw_start_array)(json_member(key));
}

void json_close(char bracket)
{
	(bracket == '}' ? jsonw_end_object : jsonw_end_array)(get_json_writer());
}

void json_literal(const char *key, const char *literal)
{
	jsonw_printf(json_member(key), "%s", literal);
}

void json_string(const char *key, const char *string)
{
	jsonw_string(json_member(key), string);
}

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

static int build_request(struct nlmsghdr *n, enum pdrr_scope scope, int argc, char **argv)
{
	struct rtattr *options, *unset = NULL;
	struct request request;

	if (parse_request(&request, scope, argc, argv))
		return -1;

	options = put(n, TCA_OPTIONS, NULL);
	if (request.reset)
		put(n, TCA_PDRR_RESET, NULL);
	for (int attr = FIRST_SETTING; attr <= TCA_PDRR_MAX; attr++)
		if (request.set.of[attr].present)
			put(n, attr, &request.set.of[attr].n);
	for (int attr = FIRST_SETTING; attr <= TCA_PDRR_MAX; attr++) {
		if (!request.unset[attr])
			continue;
		unset = unset ?: put(n, TCA_PDRR_UNSET, NULL);
		put(n, attr, NULL);
		end_nest(n, unset);
	}
	end_nest(n, options);
	return 0;
}

static int print_options(FILE *f, const struct rtattr *nest, enum pdrr_scope scope)
{
	struct options options;

	if (!nest)
		return 0;
	decode_options(&options, nest);
	if (!wants_json()) {
		text_options(f, &options, scope);
	} else if (scope == PDRR_SCOPE_QDISC) {
		json_options(&options, scope);
	} else {
		/* tc opens this object for a qdisc, but not for a class. */
		json_open("options", '{');
		json_options(&options, scope);
		json_close('}');
	}
	return 0;
}

static int parse_qdisc(const struct qdisc_util *qu, int argc, char **argv,
		       struct nlmsghdr *n, const char *dev)
{
	return build_request(n, PDRR_SCOPE_QDISC, argc, argv);
}

static int parse_class(const struct qdisc_util *qu, int argc, char **argv,
		       struct nlmsghdr *n, const char *dev)
{
	return build_request(n, PDRR_SCOPE_CLASS, argc, argv);
}

static int print_qdisc(const struct qdisc_util *qu, FILE *f, struct rtattr *opt)
{
	return print_options(f, opt, PDRR_SCOPE_QDISC);
}

static int print_class(const struct qdisc_util *qu, FILE *f, struct rtattr *opt)
{
	return print_options(f, opt, PDRR_SCOPE_CLASS);
}

static int print_stats(const struct qdisc_util *qu, FILE *f, struct rtattr *xstats)
{
	struct stats stats;

	if (!xstats)
		return 0;
	decode_stats(&stats, xstats);
	if (wants_json())
		json_stats(&stats);
	else
		text_stats(f, &stats, &oneline && oneline ? "\\" : "\n", &show_raw && show_raw);
	return 0;
}

/* tc links this into its list, so it cannot be const. */
struct qdisc_util pdrr_qdisc_util = {
	.id		= "pdrr",
	.parse_qopt	= parse_qdisc,
	.print_qopt	= print_qdisc,
	.print_xstats	= print_stats,
	.parse_copt	= parse_class,
	.print_copt	= print_class,
};
