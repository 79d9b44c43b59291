/* SPDX-License-Identifier: GPL-2.0 */
/* Ready-made sets of classes. */
#ifndef _PDRR_PRESET_H
#define _PDRR_PRESET_H

#include "../path/qdisc.h"

#define PDRR_PRESET_CLASSES	7

/* Both list in @classes those that the change would add, or remove.  New ones are reserved. */
int pdrr_preset_add(struct pdrr_sched *q, const struct pdrr_settings *set,
		    struct pdrr_class **classes, struct netlink_ext_ack *extack);
int pdrr_preset_remove(struct pdrr_sched *q, struct pdrr_class **classes,
		       struct netlink_ext_ack *extack);

#endif
