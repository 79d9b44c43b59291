/* SPDX-License-Identifier: GPL-2.0 */
/* "pdrrctl qdisc" and "pdrrctl class" stand in for tc, where it cannot load the plugin. */
#ifndef _PDRR_CTL_TC_H
#define _PDRR_CTL_TC_H

#include "pdrrctl.h"

/* What a command is about.  Whatever it leaves out is 0. */
struct target {
	enum pdrr_scope scope;
	const char *dev;
	int ifindex;
	__u32 parent, handle;
};

/* tc_show.c */
bool target_matches(const struct target *target, const struct object *object);
int show(const struct flags *flags, const struct target *target);

#endif
