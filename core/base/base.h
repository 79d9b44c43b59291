/* SPDX-License-Identifier: GPL-2.0 */
/* What every mechanism may know: the link, the settings, and arithmetic on rates and times. */
#ifndef _PDRR_BASE_H
#define _PDRR_BASE_H

#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/time64.h>

#include "settings.h"

/* No packet counts as longer than this on the wire. */
#define PDRR_MAX_LEN		BIT(22)
#define PDRR_PRECEDENCES	3

struct pdrr_link {
	u64 capacity;	/* bytes/s, at most PDRR_MAX_RATE; 0 while unknown */
	u64 contracts;	/* bytes/s, the sum of every class's cir */
	u32 mtu;	/* a full-size packet on the wire, 64 to PDRR_MAX_LEN */
};

/* Settings give times in microseconds. */
static inline u64 pdrr_ns(u64 setting)
{
	return setting * NSEC_PER_USEC;
}

/* @a * @b / @c, or U64_MAX if that does not fit or @c is zero.  It is slow if the
 * product needs more than 64 bits.
 */
u64 pdrr_scale(u64 a, u64 b, u64 c);

/* @value times @share, in billionths. */
static inline u64 pdrr_portion(u64 value, u64 share)
{
	return pdrr_scale(value, share, PDRR_ONE);
}

/* The bytes a second that a "rate or share" stands for. */
static inline u64 pdrr_rate(u64 setting, u64 capacity)
{
	if (setting & PDRR_SHARE)
		return pdrr_portion(capacity, setting & ~PDRR_SHARE);
	return setting;
}

/* The bytes that @rate carries in @ns. */
static inline u64 pdrr_bytes_in(u64 rate, u64 ns)
{
	return pdrr_scale(rate, ns, NSEC_PER_SEC);
}

static inline u64 pdrr_per_second(u64 bytes, u64 ns)
{
	return pdrr_scale(bytes, NSEC_PER_SEC, ns);
}

/* The time that @bytes take at @rate, or none if the rate is unknown. */
static inline u64 pdrr_ns_for(u64 bytes, u64 rate)
{
	return rate ? pdrr_scale(bytes, NSEC_PER_SEC, rate) : 0;
}

#endif
