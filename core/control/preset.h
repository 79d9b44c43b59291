/* SPDX-License-Identifier: GPL-2.0 */
/* Ready-made sets of classes, and the change from one to another. */
#ifndef _PDRR_PRESET_H
#define _PDRR_PRESET_H

#include "../path/qdisc.h"

#define PDRR_PRESET_CLASSES	8

/* Starts zeroed.  A class whose id is in both presets keeps its packets and flows. */
struct pdrr_preset_change {
	struct pdrr_class *removed[PDRR_PRESET_CLASSES];
	struct pdrr_preset_step {
		struct pdrr_class *cl;
		struct pdrr_overrides *overrides;	/* of one that stays; NULL if it is new */
		u8 tin;
	} steps[PDRR_PRESET_CLASSES];
};

/* Only the first can fail.  After it, either cancel; or publish, commit under the lock
 * and finish.
 */
int pdrr_preset_prepare(struct pdrr_sched *q, const struct pdrr_settings *set,
			struct pdrr_preset_change *change, struct netlink_ext_ack *extack);
void pdrr_preset_cancel(struct pdrr_sched *q, struct pdrr_preset_change *change);
void pdrr_preset_publish(struct pdrr_sched *q, const struct pdrr_preset_change *change);
void pdrr_preset_commit(struct pdrr_sched *q, struct pdrr_preset_change *change,
			struct sk_buff **to_free);
void pdrr_preset_finish(struct pdrr_preset_change *change);

struct pdrr_class *pdrr_preset_class(struct pdrr_sched *q, int i);

#endif
