/* SPDX-License-Identifier: GPL-2.0 */
/* The link's delay in each direction, from whichever source has it. */
#ifndef _PDRR_FOLLOW_SENSOR_H
#define _PDRR_FOLLOW_SENSOR_H

#include "passive.h"
#include "reflector.h"

enum source { SOURCE_NONE, SOURCE_TCP, SOURCE_REFLECTORS };

/* All zeros is a fresh start. */
struct sensor {
	struct passive passive;
	struct reflectors reflectors;
	struct latest {
		enum source source;
		__s64 at;
		unsigned int tcp_ticks;	/* bit n: TCP gave a reading n ticks ago */
	} latest[DIRECTIONS];
	__s64 queue[DIRECTIONS];	/* as last read, for paths that are new */
};

/* Ends the tick for one direction. */
struct delay sensor_read(struct sensor *s, enum direction dir, __s64 now);
/* Whether TCP alone gives too few readings. */
bool sensor_needs_probes(const struct sensor *s, enum direction dir);
/* The latest reading was no queue. */
void sensor_rebase(struct sensor *s, enum direction dir);

#endif
