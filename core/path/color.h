/* SPDX-License-Identifier: GPL-2.0 */
/* The meter stage: gives a packet its drop precedence, from the class's meter or else
 * from its DSCP, and rewrites the DSCP under "remark" or "wash".
 */
#ifndef _PDRR_COLOR_H
#define _PDRR_COLOR_H

#include "qdisc.h"

/* Sets a->precedence, and may write to the packet. */
enum pdrr_drop pdrr_color_packet(struct pdrr_sched *q, struct pdrr_arrival *a);

#endif
