/* SPDX-License-Identifier: GPL-2.0 */
/* Settings and statistics as JSON. */
#ifndef _PDRR_LIB_JSON_H
#define _PDRR_LIB_JSON_H

#include "decode.h"

void json_options(const struct options *options, enum pdrr_scope scope);
void json_stats(const struct stats *stats);

/* The writer that those call.  The plugin passes these on to tc's, and the tools
 * link json_stdout.c.  The key is NULL inside an array.
 */
void json_open(const char *key, char bracket);
void json_close(char bracket);
void json_literal(const char *key, const char *literal);
void json_string(const char *key, const char *string);

/* json_stdout.c */
void print_quoted(const char *text);

#endif
