/* SPDX-License-Identifier: GPL-2.0 */
/* Tells each pdrr on a device when its speed or MTU may have changed. */
#ifndef _PDRR_DEVICE_H
#define _PDRR_DEVICE_H

#include <net/sch_generic.h>

int pdrr_device_watch(const struct Qdisc_ops *ops);
void pdrr_device_unwatch(void);

#endif
