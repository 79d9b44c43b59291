// SPDX-License-Identifier: GPL-2.0
/* A flow is offered once a window, and takes the place of the slowest if it is faster. */
#include "top_flows.h"

void pdrr_top_flows_remove(struct pdrr_flows *flows, struct pdrr_flow *flow)
{
	int i = 0;

	while (flows->top[i] != flow)
		i++;
	flows->top[i] = flows->top[--flows->top_count];
	flow->top = false;
}

void pdrr_top_flows_offer(struct pdrr_flows *flows, struct pdrr_flow *flow, u64 now)
{
	struct pdrr_flow *slowest = flow;
	u64 least = flow->rate, rate;
	int i;

	if (flows->top_count == PDRR_TOP_FLOWS_MAX) {
		for (i = 0; i < PDRR_TOP_FLOWS_MAX; i++) {
			rate = pdrr_flow_rate(flows, flows->top[i], now);
			if (rate < least) {
				least = rate;
				slowest = flows->top[i];
			}
		}
		if (slowest == flow)
			return;
		pdrr_top_flows_remove(flows, slowest);
	}
	flows->top[flows->top_count++] = flow;
	flow->top = true;
}
