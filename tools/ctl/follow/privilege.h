/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _PDRR_FOLLOW_PRIVILEGE_H
#define _PDRR_FOLLOW_PRIVILEGE_H

/* Become nobody, and keep only CAP_NET_ADMIN, for good.  Gives 0 or -errno. */
int drop_privileges(void);
/* The programs that this one runs get the capability that is left. */
int pass_on_privilege(void);

#endif
