// SPDX-License-Identifier: GPL-2.0
/* The program reads strangers' packets for months.  Once its sockets are open, it needs only
 * to set qdiscs and to make an ifb.
 */
#include <errno.h>
#include <grp.h>
#include <linux/capability.h>
#include <stdbool.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "privilege.h"

#define NOBODY	65534

/* A service manager may have chosen the user, and a container may have no other. */
static int leave_root(void)
{
	if (geteuid())
		return 0;
	if (prctl(PR_SET_KEEPCAPS, 1, 0, 0, 0))
		return -errno;
	if (setgroups(0, NULL) || setgid(NOBODY) || setuid(NOBODY))
		return errno == EPERM || errno == EINVAL ? 0 : -errno;
	return 0;
}

static int keep_net_admin(bool inheritable)
{
	struct __user_cap_header_struct header = { _LINUX_CAPABILITY_VERSION_3, 0 };
	struct __user_cap_data_struct kept[_LINUX_CAPABILITY_U32S_3] = { {
		.effective	= 1 << CAP_NET_ADMIN,
		.permitted	= 1 << CAP_NET_ADMIN,
		.inheritable	= inheritable << CAP_NET_ADMIN,
	} };

	return syscall(SYS_capset, &header, kept);
}

int drop_privileges(void)
{
	int err = leave_root();

	if (!err && (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || keep_net_admin(false)))
		return -errno;
	return err;
}

int pass_on_privilege(void)
{
	if (keep_net_admin(true) ||
	    prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE, CAP_NET_ADMIN, 0, 0))
		return -errno;
	return 0;
}
