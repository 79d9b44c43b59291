/* SPDX-License-Identifier: GPL-2.0 */
/* Atomic counters, for the host.  A test may act as another CPU just before each access. */
#ifndef _UNIT_LINUX_ATOMIC_H
#define _UNIT_LINUX_ATOMIC_H

#include <linux/types.h>

#define atomic64_t struct unit_atomic

struct unit_atomic {
	u64 value;
};

static void (*unit_other_cpu)(void);
static u64 unit_atomic_writes;

static inline u64 atomic64_read(const atomic64_t *a)
{
	if (unit_other_cpu)
		unit_other_cpu();
	return a->value;
}

static inline u64 atomic64_cmpxchg(atomic64_t *a, u64 old, u64 value)
{
	u64 found = atomic64_read(a);

	unit_atomic_writes++;
	if (found == old)
		a->value = value;
	return found;
}

static inline u64 atomic64_add_return(u64 n, atomic64_t *a)
{
	unit_atomic_writes++;
	a->value = atomic64_read(a) + n;
	return a->value;
}

#define atomic64_add atomic64_add_return

#endif
