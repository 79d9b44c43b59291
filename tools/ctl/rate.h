/* SPDX-License-Identifier: GPL-2.0 */
/* Rates as a provider writes them, for the verbs that are not tc's. */
#ifndef _PDRR_RATE_H
#define _PDRR_RATE_H

#include "pdrrctl.h"

/* Takes the words of one rate or range, as in "40 Mbit/s", and returns them as one. */
struct text take_rate(char ***word);

/* These exit after a message about a rate that is wrong or ambiguous.  key is for that. */

/* The same rate in tc's units.  What does not begin with a number is left as it is. */
struct text rate_for_tc(const char *key, const char *typed);
/* Bytes a second */
__u64 parse_rate(const char *key, const char *typed);

#endif
