// SPDX-License-Identifier: GPL-2.0
/* Each probe names its device, so that on a router with two uplinks it measures the right
 * one.  Unlike binding the socket, that needs no privilege when the device is made anew.
 */
#include <errno.h>
#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>
#include <string.h>
#include <sys/socket.h>

#include "prober.h"

/* From <linux/icmp.h>, which cannot be included beside the C library's headers. */
#define ICMP_FILTER	1
#define MOST_REPLIES	32	/* in a tick */

union address {
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

union ancillary {
	struct cmsghdr header;
	char space[CMSG_SPACE(sizeof(struct in6_pktinfo)) + CMSG_SPACE(sizeof(struct timeval))];
};

static int open_socket(int family, int protocol, int level, const void *filter, size_t size)
{
	int fd = socket(family, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol), on = 1;

	if (fd < 0 || setsockopt(fd, level, ICMP_FILTER, filter, size) ||
	    setsockopt(fd, SOL_SOCKET, SO_TIMESTAMP, &on, sizeof(on)))
		return -errno;
	return fd;
}

int prober_open(struct prober *prober, const struct reflectors *all)
{
	__u32 blocked = ~(1U << ICMP_ECHOREPLY | 1U << ICMP_TIMESTAMPREPLY);
	struct icmp6_filter passed;

	ICMP6_FILTER_SETBLOCKALL(&passed);
	ICMP6_FILTER_SETPASS(ICMP6_ECHO_REPLY, &passed);
	*prober = (struct prober){ -1, -1 };
	for (unsigned int i = 0; i < all->count; i++) {
		bool v4 = IN6_IS_ADDR_V4MAPPED(&all->of[i].address);
		int *fd = v4 ? &prober->v4 : &prober->v6;

		if (*fd < 0 && v4)
			*fd = open_socket(AF_INET, IPPROTO_ICMP, SOL_RAW, &blocked,
					  sizeof(blocked));
		else if (*fd < 0)
			*fd = open_socket(AF_INET6, IPPROTO_ICMPV6, SOL_ICMPV6, &passed,
					  sizeof(passed));
		if (*fd < 0)
			return *fd;
	}
	return 0;
}

static void add_option(struct msghdr *message, int level, int type, const void *data, size_t size)
{
	struct cmsghdr *option = message->msg_control;

	option->cmsg_len = CMSG_LEN(size);
	option->cmsg_level = level;
	option->cmsg_type = type;
	memcpy(CMSG_DATA(option), data, size);
	message->msg_controllen = CMSG_SPACE(size);
}

/* A probe that cannot be sent counts as lost. */
void prober_send(const struct prober *prober, struct reflectors *all, bool needed, int ifindex)
{
	__u8 probe[PROBE_SIZE];
	struct iovec data = { probe, sizeof(probe) };
	union ancillary ancillary = { };
	union address to = { };
	struct msghdr message = { .msg_name = &to, .msg_namelen = sizeof(to), .msg_iov = &data,
				  .msg_iovlen = 1, .msg_control = &ancillary };
	const struct reflector *r;

	r = reflectors_ask(all, needed, read_clock(CLOCK_MONOTONIC), probe);
	if (r && IN6_IS_ADDR_V4MAPPED(&r->address)) {
		struct in_pktinfo device = { .ipi_ifindex = ifindex };

		to.v4.sin_family = AF_INET;
		memcpy(&to.v4.sin_addr, r->address.s6_addr + MAPPED_AT, sizeof(to.v4.sin_addr));
		add_option(&message, SOL_IP, IP_PKTINFO, &device, sizeof(device));
		sendmsg(prober->v4, &message, 0);
	} else if (r) {
		struct in6_pktinfo device = { .ipi6_ifindex = ifindex };

		to.v6 = (struct sockaddr_in6){ .sin6_family = AF_INET6, .sin6_addr = r->address };
		add_option(&message, SOL_IPV6, IPV6_PKTINFO, &device, sizeof(device));
		sendmsg(prober->v6, &message, 0);
	}
}

/* Only IPv4 hands over its header. */
static bool receive(int fd, const struct clock *clock, struct reflectors *all,
		    const __s64 link[DIRECTIONS])
{
	__u8 packet[60 + PROBE_SIZE];
	struct iovec data = { packet, sizeof(packet) };
	union ancillary ancillary = { };
	union address from = { };
	struct msghdr message = { .msg_name = &from, .msg_namelen = sizeof(from), .msg_iov = &data,
				  .msg_iovlen = 1, .msg_control = &ancillary,
				  .msg_controllen = sizeof(ancillary) };
	struct in6_addr source = { .s6_addr = { [MAPPED_AT - 2] = 0xff, 0xff } };
	ssize_t size = recvmsg(fd, &message, 0), header = 0;
	struct timeval stamp;
	__s64 when;

	if (size <= 0)
		return false;
	if (from.v4.sin_family == AF_INET) {
		memcpy(source.s6_addr + MAPPED_AT, &from.v4.sin_addr, sizeof(from.v4.sin_addr));
		header = (packet[0] & 15) * 4;
	} else {
		source = from.v6.sin6_addr;
	}
	memcpy(&stamp, CMSG_DATA(&ancillary.header), sizeof(stamp));
	when = clock_convert(clock, stamp.tv_sec, stamp.tv_usec);
	if (when && size > header)
		reflectors_hear(all, &source, packet + header, size - header, when, link);
	return true;
}

void prober_drain(const struct prober *prober, const struct clock *clock, struct reflectors *all,
		  const __s64 link[DIRECTIONS])
{
	const int fds[] = { prober->v4, prober->v6 };

	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		for (int n = 0; fds[i] >= 0 && n < MOST_REPLIES; n++)
			if (!receive(fds[i], clock, all, link))
				break;
}
