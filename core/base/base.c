// SPDX-License-Identifier: GPL-2.0
/* Before Linux 6.12, mul_u64_u64_div_u64() only approximates a product of more than
 * 63 bits, except on x86-64, and may be wrong even in the first digit.  This is exact.
 */
#include "base.h"

u64 pdrr_scale(u64 a, u64 b, u64 c)
{
	u64 high = mul_u64_u64_shr(a, b, 64), low = a * b;
	int i;

	if (high >= c)
		return U64_MAX;
	if (likely(!high))
		return div64_u64(low, c);

	/* Long division.  The quotient enters low as the product leaves it. */
	for (i = 0; i < 64; i++) {
		bool carry = high >> 63;

		high = high << 1 | low >> 63;
		low <<= 1;
		if (carry || high >= c) {
			high -= c;
			low |= 1;
		}
	}
	return low;
}
