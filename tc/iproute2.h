/* SPDX-License-Identifier: GPL-2.0 */
/* The declarations of tc's that a plugin needs.  No package ships them as headers. */
#ifndef _PDRR_IPROUTE2_H
#define _PDRR_IPROUTE2_H

#include <stdbool.h>
#include <stdio.h>
#include <linux/rtnetlink.h>

#pragma GCC visibility push(default)

/* Unchanged since iproute2 5.9. */
struct qdisc_util {
	struct qdisc_util *next;
	const char *id;
	int (*parse_qopt)(const struct qdisc_util *qu, int argc, char **argv,
			  struct nlmsghdr *n, const char *dev);
	int (*print_qopt)(const struct qdisc_util *qu, FILE *f, struct rtattr *opt);
	int (*print_xstats)(const struct qdisc_util *qu, FILE *f, struct rtattr *xstats);
	int (*parse_copt)(const struct qdisc_util *qu, int argc, char **argv,
			  struct nlmsghdr *n, const char *dev);
	int (*print_copt)(const struct qdisc_util *qu, FILE *f, struct rtattr *opt);
	int (*has_block)(const struct qdisc_util *qu, struct rtattr *opt,
			 __u32 block_idx, bool *p_has);
};

extern struct qdisc_util pdrr_qdisc_util, pdrr_mq_qdisc_util;

/* tc's helpers are no stable interface, so only its JSON writer and three flags
 * are imported, and weakly: a tc that exports nothing still prints text.
 */
struct json_writer *get_json_writer(void);
void jsonw_name(struct json_writer *writer, const char *name);
void jsonw_printf(struct json_writer *writer, const char *format, ...);
void jsonw_string(struct json_writer *writer, const char *string);
void jsonw_start_object(struct json_writer *writer);
void jsonw_end_object(struct json_writer *writer);
void jsonw_start_array(struct json_writer *writer);
void jsonw_end_array(struct json_writer *writer);
extern int show_details;
extern int show_raw;
extern int oneline;

#pragma weak get_json_writer
#pragma weak jsonw_name
#pragma weak jsonw_printf
#pragma weak jsonw_string
#pragma weak jsonw_start_object
#pragma weak jsonw_end_object
#pragma weak jsonw_start_array
#pragma weak jsonw_end_array
#pragma weak show_details
#pragma weak show_raw
#pragma weak oneline

#pragma GCC visibility pop

#endif
