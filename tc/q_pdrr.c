// SPDX-License-Identifier: GPL-2.0
/* The plugin.  tc loads q_pdrr.so when it meets the word "pdrr", and calls it to
 * parse a command or print a reply.  lib/ does both; this file fits it to tc.
 */
#include "../lib/encode.h"
#include "../lib/json.h"
#include "../lib/text.h"
#include "iproute2.h"

static bool wants_json(void)
{
	return get_json_writer && get_json_writer();
}

static bool wants_details(void)
{
	return &show_details && show_details;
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

static int build_request(struct nlmsghdr *n, enum pdrr_scope scope, int argc, char **argv)
{
	struct request request;

	if (parse_request(&request, scope, argc, argv))
		return -1;
	encode_request(n, &request);
	return 0;
}

static int print_options(FILE *f, const struct rtattr *nest, enum pdrr_scope scope)
{
	struct options options;

	if (!nest)
		return 0;
	decode_options(&options, nest);
	text_details = wants_details();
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
	text_details = wants_details();
	if (wants_json())
		json_stats(&stats);
	else
		text_stats(f, &stats, &oneline && oneline ? "\\" : "\n", &show_raw && show_raw);
	return 0;
}

#define QDISC_UTIL(kind) {		\
	.id		= kind,		\
	.parse_qopt	= parse_qdisc,	\
	.print_qopt	= print_qdisc,	\
	.print_xstats	= print_stats,	\
	.parse_copt	= parse_class,	\
	.print_copt	= print_class,	\
}

/* tc links these into its list, so they cannot be const.  For the second it opens q_pdrr_mq.so. */
struct qdisc_util pdrr_qdisc_util = QDISC_UTIL("pdrr");
struct qdisc_util pdrr_mq_qdisc_util = QDISC_UTIL("pdrr_mq");
