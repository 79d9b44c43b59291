/* SPDX-License-Identifier: GPL-2.0 */
/* pdrrctl's verbs, and what they share. */
#ifndef _PDRR_PDRRCTL_H
#define _PDRR_PDRRCTL_H

#include <net/if.h>

#include "../../lib/netlink.h"
#include "../../lib/object.h"
#include "../../lib/parse.h"

#define EXIT_USAGE	2

/* The options before the verb. */
struct flags {
	bool json;
};

/* A verb takes the words after it, and returns the exit status. */
int run_shape(const struct flags *flags, int argc, char **argv);
int run_stop(const struct flags *flags, int argc, char **argv);

/* ask.c.  Given netlink_ask()'s error, both say "DEV: cannot DEED: why" and return -1. */
int report(int err, const char *dev, const char *deed);
int ask(const union message *m, struct replies *replies, const char *dev, const char *deed);

#endif
