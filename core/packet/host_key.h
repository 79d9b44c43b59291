/* SPDX-License-Identifier: GPL-2.0 */
/* The key of the host that a packet comes from or goes to, as seen inside any NAT. */
#ifndef _PDRR_HOST_KEY_H
#define _PDRR_HOST_KEY_H

#include "key.h"

void pdrr_host_key(struct sk_buff *skb, bool dst, bool nat, struct pdrr_key *host);
void pdrr_hosts_key(struct sk_buff *skb, bool src, bool dst, bool nat, struct pdrr_key *key);

#endif
