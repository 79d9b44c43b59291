/* SPDX-License-Identifier: GPL-2.0 */
/* Measures a class's capacity, load and fair rate, for admission control and the statistics. */
#ifndef _PDRR_MEASURE_H
#define _PDRR_MEASURE_H

#include "qdisc.h"

void pdrr_measure(struct pdrr_sched *q, struct pdrr_class *cl, u64 now);

#endif
