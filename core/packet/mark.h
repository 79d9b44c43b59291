/* SPDX-License-Identifier: GPL-2.0 */
/* A packet's DS field.  Writing to it may reallocate the packet's head,
 * which moves its headers and may change its truesize.
 */
#ifndef _PDRR_MARK_H
#define _PDRR_MARK_H

#include <linux/skbuff.h>

bool pdrr_is_ect1(const struct sk_buff *skb);

/* True if the packet now says CE. */
bool pdrr_set_ce(struct sk_buff *skb);

/* Keeps the ECN bits.  False only if a change was due and could not be made. */
bool pdrr_set_dscp(struct sk_buff *skb, u8 dscp);

#endif
