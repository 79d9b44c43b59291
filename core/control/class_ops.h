/* SPDX-License-Identifier: GPL-2.0 */
/* What "tc class" and "tc filter" call. */
#ifndef _PDRR_CLASS_OPS_H
#define _PDRR_CLASS_OPS_H

#include "../path/qdisc.h"

extern const struct Qdisc_class_ops pdrr_class_ops;

void pdrr_walk_classes(struct Qdisc *sch, struct pdrr_sched *q, struct qdisc_walker *walker);

#endif
