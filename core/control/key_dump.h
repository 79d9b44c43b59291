/* SPDX-License-Identifier: GPL-2.0 */
/* A flow key as netlink attributes. */
#ifndef _PDRR_KEY_DUMP_H
#define _PDRR_KEY_DUMP_H

#include "../packet/key.h"

int pdrr_key_dump(struct sk_buff *msg, const struct pdrr_key *key);

#endif
