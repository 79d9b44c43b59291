/* SPDX-License-Identifier: GPL-2.0 */
/* What takes a device's packets past its shaper, or keeps that from telling them apart. */
#ifndef _PDRR_BYPASS_H
#define _PDRR_BYPASS_H

#include "parts.h"

#define MOST_BYPASSES	16

struct bypass {
	enum direction direction;
	bool certain;		/* it defeats the shaper; otherwise it may, or in part */
	const char *cause;	/* one word, for programs */
	struct text text;	/* printable */
};

struct bypasses {
	struct bypass of[MOST_BYPASSES];
	unsigned int count;
	bool incomplete;	/* some are for root alone to see */
};

void bypass_add(struct bypasses *all, enum direction direction, bool certain, const char *cause,
		struct text text);

/* Adds what it finds.  ifb is where downloads are meant to go, or 0, and options are those
 * of that direction's qdisc.  Returns 0, or -1 after printing a message.
 */
int find_bypasses(struct bypasses *all, const struct link *dev, enum direction direction,
		  int ifb, const struct options *options);
/* flowtable.c */
void find_flowtables(struct bypasses *all, const struct link *dev, enum direction direction,
		     const struct link *links);

#endif
