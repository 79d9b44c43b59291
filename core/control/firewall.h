/* SPDX-License-Identifier: GPL-2.0 */
/* The tc action that keeps a firewall whole for packets that are redirected to an ifb. */
#ifndef _PDRR_FIREWALL_H
#define _PDRR_FIREWALL_H

#ifdef CONFIG_NET_CLS_ACT
int pdrr_firewall_register(void);
void pdrr_firewall_unregister(void);
#else
static inline int pdrr_firewall_register(void)
{
	return 0;
}

static inline void pdrr_firewall_unregister(void)
{
}
#endif

#endif
