/* SPDX-License-Identifier: GPL-2.0 */
/* A plain keyed hash in the place of SipHash, for the host. */
#ifndef _UNIT_LINUX_SIPHASH_H
#define _UNIT_LINUX_SIPHASH_H

#include <linux/types.h>

#define siphash_key_t struct siphash_key

struct siphash_key {
	u64 key[2];
};

static inline u64 siphash(const void *data, size_t len, const siphash_key_t *key)
{
	u64 hash = key->key[0];

	while (len--)
		hash = (hash ^ ((const u8 *)data)[len]) * 0x100000001b3ULL;
	return hash;
}

#endif
