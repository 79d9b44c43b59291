/* SPDX-License-Identifier: GPL-2.0 */
/* Tuning: turns a class's settings and the link's capacity into its mechanisms' parameters. */
#ifndef _PDRR_TUNE_H
#define _PDRR_TUNE_H

#include "../path/qdisc.h"

void pdrr_tune_to_capacity(const struct pdrr_sched *q, struct pdrr_class *cl);
void pdrr_tune(struct pdrr_sched *q, struct pdrr_class *cl, u64 now);
void pdrr_class_report(const struct pdrr_sched *q, const struct pdrr_class *cl,
		       struct pdrr_settings *in_force);

#endif
