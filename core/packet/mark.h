/* SPDX-License-Identifier: GPL-2.0 */
/* Writing to a packet's DS field.  Both calls may reallocate the packet's head,
 * which moves its headers and may change its truesize.
 */
#ifndef _PDRR_MARK_H
#define _PDRR_MARK_H

#include <linux/skbuff.h>

/* True if the packet now says CE. */
bool pdrr_set_ce(struct sk_buff *skb);

/* Keeps the ECN bits.  False only if a change was due and could not be made. */
bool pdrr_set_dscp(struct sk_buff *skb, u8 dscp);

#endif
