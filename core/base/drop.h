/* SPDX-License-Identifier: GPL-2.0 */
/* Why a packet is dropped.  A stage returns one of these; PDRR_DROP_NONE lets it go on. */
#ifndef _PDRR_DROP_H
#define _PDRR_DROP_H

enum pdrr_drop {
	PDRR_DROP_NONE,
	PDRR_DROP_OVERLIMIT,	/* no room, or no memory */
	PDRR_DROP_AQM,
	PDRR_DROP_METER,
	PDRR_DROP_REFUSED,	/* by admission control */
	PDRR_DROP_ACK,		/* a later one says the same */
	PDRR_DROP_ERROR,	/* it could not be split or rewritten */
};

#endif
