/* SPDX-License-Identifier: GPL-2.0 */
/* The group that a flow's queue is in: its home, which is its host or else the top, or a wait.
 *
 * Newcomers wait together for one member's share.  They divide it between waits, one for
 * each host.  Packets of another kind are another group of newcomers, so that a SYN
 * never stands behind a flood of datagrams.
 */
#ifndef _PDRR_WAIT_H
#define _PDRR_WAIT_H

#include "host.h"

bool pdrr_wait_join(struct pdrr_flows *flows, struct pdrr_flow *flow, struct pdrr_host *outer,
		    const struct pdrr_arrival *a);
void pdrr_wait_leave(struct pdrr_flows *flows, struct pdrr_flow *flow, struct pdrr_group *to);

static inline void pdrr_flow_move(struct pdrr_flows *flows, struct pdrr_flow *flow,
				  struct pdrr_group *to)
{
	if (flow->in_wait)
		pdrr_wait_leave(flows, flow, to);
	else
		pdrr_round_move(pdrr_flow_round(flow), &flow->queue, to);
}

static inline void pdrr_flow_go_home(struct pdrr_flows *flows, struct pdrr_flow *flow)
{
	pdrr_flow_move(flows, flow, pdrr_host_group(pdrr_flow_round(flow), flow->host));
}

#endif
