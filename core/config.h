/* SPDX-License-Identifier: GPL-2.0 */
/* The commands and dumps of the qdisc and its classes.  All run under RTNL. */
#ifndef _PDRR_CONFIG_H
#define _PDRR_CONFIG_H

#include "buffer.h"

#define PDRR_PRESET_CLASSES	7
#define PDRR_PRESET_DEFAULT	0xb0

/* config.c */
void pdrr_commit_begin(struct pdrr_sched *q, struct pdrr_losses *losses);
void pdrr_commit_end(struct pdrr_sched *q, struct pdrr_losses *losses);
int pdrr_change(struct Qdisc *sch, struct nlattr *opt, struct netlink_ext_ack *extack);
int pdrr_dump(struct Qdisc *sch, struct sk_buff *msg);

/* check.c.  Each returns NULL, or what is wrong. */
const char *pdrr_check_qdisc(const struct pdrr_sched *q, struct pdrr_request *req);
const char *pdrr_check_class(const struct pdrr_sched *q, struct pdrr_request *req,
			     const struct pdrr_class *cl, const struct pdrr_given *given);
void pdrr_warn_if_oversold(const struct pdrr_sched *q, struct netlink_ext_ack *extack);

/* roster.c.  A class is reserved, published, and attached under the lock.  It is
 * hidden, and then detached under the lock.  Only the first step can fail.
 */
struct pdrr_class *pdrr_roster_reserve(struct pdrr_sched *q, u16 minor, struct pdrr_given *given);
void pdrr_roster_cancel(struct pdrr_sched *q, struct pdrr_class *cl);
void pdrr_roster_publish(struct pdrr_sched *q, struct pdrr_class *cl);
void pdrr_roster_attach(struct pdrr_sched *q, struct pdrr_class *cl);
struct pdrr_given *pdrr_roster_amend(struct pdrr_sched *q, struct pdrr_class *cl,
				     struct pdrr_given *given);
void pdrr_roster_hide(struct pdrr_sched *q, struct pdrr_class *cl);
void pdrr_roster_detach(struct pdrr_sched *q, struct pdrr_class *cl, struct sk_buff **to_free);
void pdrr_roster_update(struct pdrr_sched *q);

/* preset.c.  Both list in @classes those that the change adds, or removes. */
int pdrr_preset_add(struct pdrr_sched *q, const u64 *set, struct pdrr_class **classes,
		    struct netlink_ext_ack *extack);
int pdrr_preset_remove(struct pdrr_sched *q, struct pdrr_class **classes,
		       struct netlink_ext_ack *extack);

/* class_ops.c */
extern const struct Qdisc_class_ops pdrr_class_ops;

/* stats.c */
int pdrr_dump_stats(struct Qdisc *sch, struct gnet_dump *d);
int pdrr_dump_class_stats(struct Qdisc *sch, unsigned long arg, struct gnet_dump *d);

#endif
