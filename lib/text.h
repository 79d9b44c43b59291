/* SPDX-License-Identifier: GPL-2.0 */
/* Settings and statistics as text for people. */
#ifndef _PDRR_LIB_TEXT_H
#define _PDRR_LIB_TEXT_H

#include <stdio.h>

#include "decode.h"

/* Print every setting and statistic, as under "tc -d", and not only those that matter. */
extern bool text_details;

void text_options(FILE *f, const struct options *options, enum pdrr_scope scope);
void text_stats(FILE *f, const struct stats *stats, const char *newline, bool plain);

#endif
