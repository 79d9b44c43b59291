/* SPDX-License-Identifier: GPL-2.0 */
/* The schema as user space sees it, and what the plugin and pdrrstat both do
 * with it: decode attributes, format values and write JSON.
 */
#ifndef _PDRR_TABLES_H
#define _PDRR_TABLES_H

#include <stdbool.h>
#include <stddef.h>
#include <linux/rtnetlink.h>

#include "../core/schema/schema.h"

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))
#define __printf(a, b)	__attribute((format(printf, a, b)))

#define FIRST_SETTING	TCA_PDRR_BANDWIDTH
#define FIRST_STATISTIC	TCA_PDRR_STATS_FAIR_RATE
#define DSCP_COUNT	64

/* Every curve has these parts, in attributes that follow one another. */
#define CURVE_PARTS	3
#define CURVE_COUNT	3
#define CURVE_PREFIX	(sizeof("curve1_") - 1)

struct setting {
	const char *key;
	enum pdrr_scope scope;
	enum pdrr_unit unit;
	enum pdrr_zero zero;
	__u64 least, most, initial;
};

struct statistic {
	const char *key;
	enum pdrr_unit unit;
	bool counter;
	const char *meaning;
};

/* The names of a setting's values.  A bare one is typed without the key. */
struct choice {
	const char *names[8];
	bool bare;
};

/* A table of units ends with a NULL name.  Those shown come largest first. */
struct unit {
	const char *name;
	double scale;
	bool shown;
};

/* Indexed by attribute. */
extern const struct setting settings[__TCA_PDRR_MAX];
extern const struct choice choices[__TCA_PDRR_MAX];
extern const struct statistic statistics[__TCA_PDRR_STATS_MAX];
extern const struct statistic flow_fields[__TCA_PDRR_FLOW_MAX];

extern const char *const zero_words[];
extern const char *const dscp_names[DSCP_COUNT];
extern const struct unit rate_units[], size_units[], time_units[];

static inline bool is_curve(int attr)
{
	return attr >= TCA_PDRR_CURVE1_MIN && attr <= TCA_PDRR_CURVE3_PROBABILITY;
}

static inline int curve_of(int attr)
{
	return (attr - TCA_PDRR_CURVE1_MIN) / CURVE_PARTS + 1;
}

static inline bool is_raw(int attr, __u64 value)
{
	return attr == TCA_PDRR_OVERHEAD && (__s64)value == PDRR_OVERHEAD_RAW;
}

/* The module reports the weight in force as a ratio: it may be derived. */
static inline enum pdrr_unit unit_in_force(int attr)
{
	return attr == TCA_PDRR_WEIGHT ? PDRR_UNIT_RATIO : settings[attr].unit;
}

/* format.c.  Text is returned by value, so that calls can share a printf(). */
struct text {
	char s[320];
};

__printf(1, 2) struct text textf(const char *format, ...);
void text_append(struct text *list, const char *separator, const char *item);
struct text format_plain(enum pdrr_unit unit, __u64 value);
struct text format_exact(enum pdrr_unit unit, __u64 value);
struct text format_rounded(enum pdrr_unit unit, __u64 value);
struct text format_handle(__u32 handle);
const char *value_word(int attr, __u64 value);

/* decode.c */
struct value {
	__u64 n;
	bool present;
};

struct options {
	struct value of[__TCA_PDRR_MAX];
};

struct flow {
	struct value of[__TCA_PDRR_FLOW_MAX];
	unsigned char address[2][16];
};

struct stats {
	struct value of[__TCA_PDRR_STATS_MAX];
	struct options in_force;
	struct flow flows[PDRR_TOP_FLOWS_MAX];
	unsigned int flow_count;
};

void index_attributes(const struct rtattr **table, unsigned int size,
		      const void *data, size_t len);
void index_nest(const struct rtattr **table, unsigned int size,
		const struct rtattr *nest);
void decode_options(struct options *options, const struct rtattr *nest);
void decode_stats(struct stats *stats, const struct rtattr *nest);
struct text flow_label(const struct flow *flow, int attr);

/* json.c */
void json_options(const struct options *options, enum pdrr_scope scope);
void json_stats(const struct stats *stats);

/* Each program brings its own writer.  The key is NULL inside an array. */
void json_open(const char *key, char bracket);
void json_close(char bracket);
void json_literal(const char *key, const char *literal);
void json_string(const char *key, const char *string);

#endif
