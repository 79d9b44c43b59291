/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's everyday helpers, for the host. */
#ifndef _UNIT_LINUX_KERNEL_H
#define _UNIT_LINUX_KERNEL_H

#include <assert.h>
#include <math.h>
#include <linux/bitops.h>
#include <linux/types.h>

#define U8_MAX		0xff
#define U16_MAX		0xffff
#define S16_MAX		0x7fff
#define U32_MAX		0xffffffffU
#define U64_MAX		0xffffffffffffffffULL
#define S32_MAX		0x7fffffff
#define S64_MAX		0x7fffffffffffffffLL

#define likely(x)	__builtin_expect(!!(x), 1)
#define unlikely(x)	__builtin_expect(!!(x), 0)
#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))
#define container_of(ptr, type, member) ((type *)((char *)(ptr) - offsetof(type, member)))

/* As in Linux 6.1, the two sides must have one type.  @n keeps nested uses apart. */
#define unit_pick(a, op, b, n) ({					\
	typeof(a) _a##n = (a);						\
	typeof(b) _b##n = (b);						\
	(void)(&_a##n == &_b##n);						\
	_a##n op _b##n ? _a##n : _b##n; })
#define DIV_ROUND_UP(n, d)	({ typeof(d) _d = (d); ((n) + _d - 1) / _d; })
#define min3(a, b, c)		min(min(a, b), c)
#define min(a, b)		unit_choose(a, <, b, __COUNTER__)
#define max(a, b)		unit_choose(a, >, b, __COUNTER__)
#define unit_choose(a, op, b, n) unit_pick(a, op, b, n)
#define clamp(x, low, high)	min(max(x, low), high)
#define max3(a, b, c)		max(max(a, b), c)
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define clamp_t(type, x, low, high) min_t(type, max_t(type, x, low), high)

#define int_sqrt int_sqrt64

static inline u32 int_sqrt64(u64 x)
{
	return sqrtl(x);
}

#endif
