/* SPDX-License-Identifier: GPL-2.0 */
/* Multiplicative hashing by the golden ratio, for the host. */
#ifndef _UNIT_LINUX_HASH_H
#define _UNIT_LINUX_HASH_H

#include <linux/types.h>

static inline u32 hash_32(u32 value, unsigned int bits)
{
	return value * 0x61c88647 >> (32 - bits);
}

#endif
