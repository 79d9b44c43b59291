/* SPDX-License-Identifier: GPL-2.0 */
/* How a qdisc, and the module, begin and end. */
#ifndef _PDRR_LIFECYCLE_H
#define _PDRR_LIFECYCLE_H

#include "../path/qdisc.h"

int pdrr_init(struct Qdisc *sch, struct nlattr *opt, struct netlink_ext_ack *extack);
void pdrr_reset(struct Qdisc *sch);
void pdrr_destroy(struct Qdisc *sch);
int pdrr_register(struct Qdisc_ops *ops);
void pdrr_unregister(struct Qdisc_ops *ops);

#endif
