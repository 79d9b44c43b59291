/* SPDX-License-Identifier: GPL-2.0 */
/* Sorts packets by how much harm it would do to refuse them in an overload. */
#ifndef _PDRR_KIND_H
#define _PDRR_KIND_H

#include "key.h"

/* What admission control may do to a packet whose flow it does not know. */
enum pdrr_kind {
	PDRR_KIND_ORDINARY,
	PDRR_KIND_ONGOING,	/* may be deferred, never refused */
	PDRR_KIND_CONTROL,	/* keeps the link and its routes up */
	PDRR_KIND_LOOKUP,	/* DNS and ICMP errors */
};

enum pdrr_kind pdrr_packet_kind(const struct sk_buff *skb,
				const struct pdrr_headers *h);

#endif
