/* SPDX-License-Identifier: GPL-2.0 */
/* Finding the link's rate from the traffic alone, for when the delay cannot be trusted. */
#ifndef _PDRR_FOLLOW_CEILING_H
#define _PDRR_FOLLOW_CEILING_H

#include "base.h"

/* All zeros is a fresh start. */
struct ceiling {
	unsigned int full_ticks;	/* in a row */
	double held;			/* the lowest rate that traffic has yielded to, or 0 */
	bool growing;			/* traffic has grown since it was last full */
	double level;			/* what it has fallen or grown to */
	__s64 moved;			/* when that last changed */
};

/* Once a tick.  @offered is the rate at which traffic has lately reached the shaper, @rate is
 * the shaper's own, and @busy is its share of this tick.
 */
bool ceiling_is_reached(struct ceiling *c, double offered, double rate, double busy, __s64 now);

#endif
