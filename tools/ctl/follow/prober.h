/* SPDX-License-Identifier: GPL-2.0 */
/* The sockets through which reflectors are probed. */
#ifndef _PDRR_FOLLOW_PROBER_H
#define _PDRR_FOLLOW_PROBER_H

#include "clock.h"
#include "reflector.h"

struct prober {
	int v4, v6;	/* -1: no reflector has such an address */
};

/* Gives 0 or -errno.  Only this needs CAP_NET_RAW. */
int prober_open(struct prober *prober, const struct reflectors *all);
/* Send the probe that is due, if any, out of this device. */
void prober_send(const struct prober *prober, struct reflectors *all, bool needed, int ifindex);
void prober_drain(const struct prober *prober, const struct clock *clock, struct reflectors *all,
		  const __s64 link[DIRECTIONS]);

#endif
