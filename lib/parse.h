/* SPDX-License-Identifier: GPL-2.0 */
/* From the words after "pdrr" on a command line to a request, or to an error message. */
#ifndef _PDRR_LIB_PARSE_H
#define _PDRR_LIB_PARSE_H

#include "decode.h"

/* A command: the settings that it gives, and those that it returns to their defaults. */
struct request {
	struct options set;
	bool unset[__TCA_PDRR_MAX];
	bool reset;
};

/* cake's word for a kind of link. */
struct link_preset {
	const char *name;
	int overhead;		/* bytes, added to those of earlier words */
	int framing;		/* enum pdrr_framing, or -1 to leave it */
	int mpu;		/* bytes, or 0 to leave it */
	bool absolute;		/* the overhead replaces that of earlier words */
};

struct rtt_preset {
	const char *name;
	__u64 rtt_us;
};

/* Functions that return an int give 0, or -1 after printing a message. */

/* parse.c.  Both tables end with a NULL name. */
extern const struct link_preset link_presets[];
extern const struct rtt_preset rtt_presets[];

int parse_request(struct request *request, enum pdrr_scope scope, int argc, char **argv);

/* number.c */
int parse_number(int attr, const char *typed, const char *next, __u64 *value);
bool is_number_or_unit(const char *typed);

/* advice.c */
bool same_word(const char *typed, const char *word);
bool resembles(const char *typed, const char *word);
__printf(1, 2) int complain(const char *format, ...);
int advise_on_word(const char *typed, enum pdrr_scope scope);
int advise_on_scope(const char *typed, int attr);

/* help.c */
struct text value_syntax(int attr);
void print_help(enum pdrr_scope scope);

#endif
