// SPDX-License-Identifier: GPL-2.0
/* Transfers that the shaper holds back grow as its rate rises.  When they stop growing, and
 * leave it partly idle, something else holds them, and that is most likely the link.
 *
 * A stream of a fixed rate never yielded, and traffic that is far under the rate may just have
 * ended.  Transfers that the shaper has just dropped from fall before they grow again.  None of
 * these says anything of the link.
 */
#include "ceiling.h"

#define FULL		0.99
/* The offered rate is an average, which must lie wholly within the time of a full shaper. */
#define FULL_TICKS	6
/* Traffic has yielded if no more than this is offered, and has grown since by this much. */
#define YIELDED		1.02
#define GROWN		1.1
/* Even one flow on a long path grows by this much in this time. */
#define GROWING		1.01
#define GROWING_TIME	(300 * MSEC)
#define LEAST_SHARE	0.7

/* Growth counts from the bottom of the fall that follows a full shaper.  Later falls do not
 * count, or a link whose rate flickers would never seem to hold anything.
 */
static void track_level(struct ceiling *c, double offered, __s64 now)
{
	if (c->full_ticks)
		c->growing = false;
	else if (offered > c->level * GROWING)
		c->growing = true;
	else if (c->growing || offered * GROWING >= c->level)
		return;
	c->level = offered;
	c->moved = now;
}

bool ceiling_is_reached(struct ceiling *c, double offered, double rate, double busy, __s64 now)
{
	c->full_ticks = busy >= FULL ? c->full_ticks + 1 : 0;
	if (c->full_ticks >= FULL_TICKS && offered <= rate * YIELDED)
		c->held = c->held ? least(c->held, rate) : rate;
	track_level(c, offered, now);
	if (now - c->moved < GROWING_TIME)
		return false;
	if (offered < rate * LEAST_SHARE)
		c->held = 0;
	return c->held && offered > c->held * GROWN;
}
