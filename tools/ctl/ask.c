// SPDX-License-Identifier: GPL-2.0
/* The kernel's refusals and warnings, passed on to the user. */
#include <err.h>
#include <errno.h>
#include <string.h>

#include "pdrrctl.h"

static struct text reason(int err)
{
	const char *remark = netlink_remark();

	if (err == -EPERM && !*remark)
		return textf("that needs root");
	/* So the kernel speaks of a qdisc, filter, action or link whose module it lacks. */
	if (strstr(remark, "kind is unknown") || strstr(remark, "classifier not found") ||
	    strstr(remark, "action module") || strstr(remark, "Unknown device type"))
		return textf("the kernel has no module for it; see pdrrctl(8)");
	return textf("%s", *remark ? remark : strerror(-err));
}

int report(int err, const char *dev, const char *deed)
{
	if (err)
		warnx("%s: cannot %s: %s", dev, deed, reason(err).s);
	else if (*netlink_remark())
		warnx("%s: warning: %s", dev, netlink_remark());
	return err ? -1 : 0;
}

int ask(const union message *m, struct replies *replies, const char *dev, const char *deed)
{
	return report(netlink_ask(m, replies), dev, deed);
}
