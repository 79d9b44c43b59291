/* SPDX-License-Identifier: GPL-2.0 */
/* The drop probability from traffic granularity, after Lautenschlaeger.
 *
 * The variance of the offered load tells how many typical streams, N, fill the
 * link.  P_d is the share of a Poisson number of such streams that does not fit.
 */
#ifndef _PDRR_GRANULARITY_H
#define _PDRR_GRANULARITY_H

#include "../base/fraction.h"

#define PDRR_MAX_STREAMS	65536

struct pdrr_granularity {
	u64 next_ns;	/* the end of the open interval */
	/* Under aqm granularity every tick renews these three.  Under any other
	 * only pdrr_granularity_refresh() does, which a dump calls after its tick.
	 */
	u32 drop;	/* of 2^32: P_d after the threshold and the scale */
	u32 probability;	/* of 2^32: P_d */
	u32 streams;	/* N, 1 to PDRR_MAX_STREAMS */

	u32 open_ns;	/* the open interval's length; 0 if it does not count */
	u64 offered;	/* the caller's byte count when it opened */
	u64 mean;	/* of the load, times 2^48 */
	u64 square;	/* the mean of its square, times 2^48 */
	u32 recent;	/* its mean over a few intervals, times 2^24 */
	u32 samples;	/* intervals in the means, at most window */
	u32 silent;	/* empty intervals in a row, below window */

	u32 interval_ns;
	u32 window;	/* intervals */
	u32 threshold;	/* a load, times 2^24 */
	u32 scale;	/* times 2^24 */
	bool dropping;
};

const char *pdrr_granularity_check(const struct pdrr_settings *set);
void pdrr_granularity_set(struct pdrr_granularity *g, const struct pdrr_settings *set,
			  const struct pdrr_link *link);
void pdrr_granularity_report(const struct pdrr_granularity *g, struct pdrr_settings *in_force);

/* Call when @now has reached next_ns, before adding an arrival to the running
 * total @offered_bytes.
 */
void pdrr_granularity_tick(struct pdrr_granularity *g, u64 now, u64 offered_bytes, u64 capacity);
void pdrr_granularity_refresh(struct pdrr_granularity *g);

#endif
