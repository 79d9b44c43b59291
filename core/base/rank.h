/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the queue that holds the most memory, within a factor of two.
 *
 * Queues are filed by the power of two above their size.  One that grows is
 * refiled at once.  One that shrinks stays until a search meets it, so a steady
 * queue costs one comparison a packet.
 */
#ifndef _PDRR_RANK_H
#define _PDRR_RANK_H

#include <linux/bitops.h>

#include "ring.h"

/* From 1 KiB to 1 GiB; the one packet that may go beyond that stays in the last. */
#define PDRR_RANK_SHIFT	10
#define PDRR_RANKS	21

struct pdrr_rank {
	u32 memory;	/* bytes; the owner lowers it as it likes */
	u32 ceiling;	/* of the rank that it is filed in; 0 if in none */
	struct pdrr_ring peers;
};

struct pdrr_ranks {
	u32 highest;	/* those above it are empty */
	struct pdrr_ring *rank[PDRR_RANKS];
};

static inline void pdrr_rank_remove(struct pdrr_ranks *ranks, struct pdrr_rank *r)
{
	if (!r->ceiling)
		return;
	pdrr_ring_remove(&ranks->rank[__ffs(r->ceiling) - PDRR_RANK_SHIFT], &r->peers);
	r->ceiling = 0;
}

static inline void pdrr_rank_file(struct pdrr_ranks *ranks, struct pdrr_rank *r)
{
	u32 i = min(fls((r->memory - 1) >> PDRR_RANK_SHIFT), PDRR_RANKS - 1);

	pdrr_rank_remove(ranks, r);
	pdrr_ring_append(&ranks->rank[i], &r->peers);
	r->ceiling = 1U << (i + PDRR_RANK_SHIFT);
	if (i > ranks->highest)
		ranks->highest = i;
}

static inline void pdrr_rank_set(struct pdrr_ranks *ranks, struct pdrr_rank *r, u32 memory)
{
	r->memory = memory;
	if (memory > r->ceiling)
		pdrr_rank_file(ranks, r);
}

/* At least one queue must hold something. */
static inline struct pdrr_rank *pdrr_rank_largest(struct pdrr_ranks *ranks)
{
	for (;;) {
		struct pdrr_rank *r;

		while (!ranks->rank[ranks->highest])
			ranks->highest--;
		r = container_of(ranks->rank[ranks->highest], struct pdrr_rank, peers);
		if (!r->memory)
			pdrr_rank_remove(ranks, r);
		else if (ranks->highest && r->memory <= r->ceiling / 2)
			pdrr_rank_file(ranks, r);
		else
			return r;
	}
}

#endif
