// SPDX-License-Identifier: GPL-2.0
/* Asking the kernel for its qdiscs and classes, which any user may do. */
#include <errno.h>
#include <libmnl/libmnl.h>

#include "pdrrstat.h"

#define DUMP_BYTES	32768	/* the most that the kernel sends at once */
#define ATTEMPTS	5

struct listener {
	struct sample *sample;
	int wanted;		/* an ifindex, or 0 for all */
	int ifindex;		/* the last one seen, and its name */
	char name[IFNAMSIZ];
};

static int on_message(const struct nlmsghdr *n, void *data)
{
	const struct tcmsg *tcm = mnl_nlmsg_get_payload(n);
	struct listener *listener = data;

	if (mnl_nlmsg_get_payload_len(n) < sizeof(*tcm) ||
	    (listener->wanted && listener->wanted != tcm->tcm_ifindex))
		return MNL_CB_OK;
	if (listener->ifindex != tcm->tcm_ifindex) {
		listener->ifindex = tcm->tcm_ifindex;
		/* The device may have gone since the kernel wrote the message. */
		if (!if_indextoname(listener->ifindex, listener->name))
			listener->name[0] = '\0';
	}
	if (listener->name[0])
		sample_add(listener->sample, n, listener->name);
	return MNL_CB_OK;
}

static int request_dump(struct mnl_socket *nl, int type, struct listener *listener)
{
	static __u32 buffer[DUMP_BYTES / sizeof(__u32)];
	struct nlmsghdr *n = mnl_nlmsg_put_header(buffer);
	struct tcmsg *tcm = mnl_nlmsg_put_extra_header(n, sizeof(*tcm));
	ssize_t status;

	n->nlmsg_type = type;
	n->nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP;
	tcm->tcm_ifindex = listener->wanted;
	status = mnl_socket_sendto(nl, n, n->nlmsg_len);
	while (status > 0) {
		status = mnl_socket_recvfrom(nl, buffer, sizeof(buffer));
		if (status > 0)
			status = mnl_cb_run(buffer, status, 0, 0, on_message, listener);
	}
	return status;
}

/* An interrupted dump leaves its rest in the socket, so each attempt has its own. */
static int dump(struct sample *sample, int type, int ifindex)
{
	size_t count = sample->count;
	int error = EINTR;

	for (int attempt = 0; attempt < ATTEMPTS && error == EINTR; attempt++) {
		struct listener listener = { .sample = sample, .wanted = ifindex };
		struct mnl_socket *nl = mnl_socket_open(NETLINK_ROUTE);

		if (!nl)
			return -1;
		sample_truncate(sample, count);
		error = request_dump(nl, type, &listener) ? errno : 0;
		mnl_socket_close(nl);
	}
	errno = error;
	return error && error != ENODEV ? -1 : 0;
}

int dump_kernel(struct sample *sample, const struct selection *selection)
{
	int last = 0, wanted = selection->dev ? if_nametoindex(selection->dev) : 0;
	size_t qdiscs;

	if (selection->dev && !wanted)
		return 0;
	if (dump(sample, RTM_GETQDISC, wanted))
		return -1;
	qdiscs = selection->classes ? sample->count : 0;
	for (size_t i = 0; i < qdiscs; i++) {
		if (sample->entries[i].ifindex == last)
			continue;
		last = sample->entries[i].ifindex;
		if (dump(sample, RTM_GETTCLASS, last))
			return -1;
	}
	return 0;
}
