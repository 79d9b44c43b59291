/* SPDX-License-Identifier: GPL-2.0 */
/* The unit tests' framework.  A test program reads:
 *
 *	TEST(a_new_bucket_is_full)
 *	{
 *		EXPECT_EQ(pdrr_bucket_level(&b, now), 3000);
 *	}
 *
 * Tests run in the order of the file, each from the same random seed, which
 * the environment variable SEED may change.  A check returns whether it held.
 */
#ifndef _UNIT_H
#define _UNIT_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../core/base/base.c"
#include "../../core/base/settings.c"

#define UNIT_MAX_TESTS		128
#define UNIT_MAX_MESSAGES	10

static struct {
	const char *name;
	void (*run)(void);
} unit_tests[UNIT_MAX_TESTS];
static int unit_count;
static long unit_failures;
static u64 unit_state;

static inline void unit_add(const char *name, void (*run)(void))
{
	assert(unit_count < UNIT_MAX_TESTS);
	unit_tests[unit_count].name = name;
	unit_tests[unit_count++].run = run;
}

#define TEST(name)							\
	static void test_##name(void);					\
	static void __attribute__((constructor(1000 + __LINE__))) add_##name(void) \
	{								\
		unit_add(#name, test_##name);				\
	}								\
	static void test_##name(void)

static inline bool unit_range(int line, const char *what, long double measured,
			      long double low, long double high)
{
	if (measured >= low && measured <= high)
		return true;
	if (unit_failures++ >= UNIT_MAX_MESSAGES)
		return false;
	if (low == high)
		printf("# line %d: %s: expected %.20Lg, measured %.20Lg\n",
		       line, what, low, measured);
	else
		printf("# line %d: %s: expected %.9Lg to %.9Lg, measured %.9Lg\n",
		       line, what, low, high, measured);
	return false;
}

static inline bool unit_near(int line, const char *what, long double measured,
			     long double expected, double share)
{
	long double margin = fabsl(expected) * share;

	return unit_range(line, what, measured, expected - margin, expected + margin);
}

#define EXPECT(condition)		unit_range(__LINE__, #condition, !!(condition), 1, 1)
#define EXPECT_EQ(measured, expected)	unit_near(__LINE__, #measured, measured, expected, 0)
#define EXPECT_RANGE(measured, low, high) unit_range(__LINE__, #measured, measured, low, high)
/* Within a @share of @expected: 0.05 is 5%. */
#define EXPECT_NEAR(measured, expected, share) \
	unit_near(__LINE__, #measured, measured, expected, share)

/* SplitMix64 */
static inline u64 unit_random64(void)
{
	u64 z = unit_state += 0x9e3779b97f4a7c15ULL;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
	z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
	return z ^ z >> 31;
}

static inline u32 unit_random(void)
{
	return unit_random64() >> 32;
}

/* From @low to @high, both included. */
static inline u64 unit_between(u64 low, u64 high)
{
	return low + unit_random64() % (high - low + 1);
}

/* Above 0 and below 1. */
static inline double unit_uniform(void)
{
	return (unit_random() + 0.5) / 0x1p32;
}

static inline double unit_exponential(double mean)
{
	return -mean * log(unit_uniform());
}

int main(void)
{
	const char *seed = getenv("SEED");
	int status = 0;

	setvbuf(stdout, NULL, _IOLBF, 0);
	printf("KTAP version 1\n1..%d\n", unit_count);
	for (int i = 0; i < unit_count; i++) {
		unit_state = seed ? strtoull(seed, NULL, 0) : 1;
		unit_failures = 0;
		unit_tests[i].run();
		printf("%sok %d %s\n", unit_failures ? "not " : "", i + 1, unit_tests[i].name);
		status |= !!unit_failures;
	}
	return status;
}

#endif
