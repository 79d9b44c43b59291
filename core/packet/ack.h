/* SPDX-License-Identifier: GPL-2.0 */
/* Which TCP acknowledgments may be left out, because a later one says all that they say. */
#ifndef _PDRR_ACK_H
#define _PDRR_ACK_H

#include <linux/skbuff.h>

/* In a queue that several connections share, so many packets are searched for a successor. */
#define PDRR_ACK_LOOKAHEAD	16

/* Whether @skb is a pure ACK that the next packet of its connection supersedes, along
 * skb->next.  Unless @aggressive, that one must be superseded in turn, so that two remain.
 */
bool pdrr_ack_is_redundant(const struct sk_buff *skb, bool aggressive);

#endif
