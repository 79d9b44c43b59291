// SPDX-License-Identifier: GPL-2.0
/* Flows that do not react to loss: when they send, and how. */
#include <netinet/udp.h>

#include "traffic.h"

static void socket_ready(struct watch *watch)
{
	const struct packet *p;
	struct stamp stamp;
	struct iovec data = { &stamp, sizeof(stamp) };
	struct cmsghdr control[16], *c;
	struct msghdr msg = {
		.msg_iov = &data, .msg_iovlen = 1,
		.msg_control = control, .msg_controllen = sizeof(control),
	};
	struct timespec when = { };
	__u8 tos = 0;

	if (recvmsg(watch->fd, &msg, 0) != sizeof(stamp))
		return;
	p = find_packet(stamp);
	if (!p || p->flow->group != watch->owner)
		return;
	for (c = CMSG_FIRSTHDR(&msg); c; c = CMSG_NXTHDR(&msg, c)) {
		if (c->cmsg_level == SOL_SOCKET)
			memcpy(&when, CMSG_DATA(c), sizeof(when));
		else if (c->cmsg_level == IPPROTO_IP)
			tos = *CMSG_DATA(c);
		else
			tos = *(int *)CMSG_DATA(c);
	}
	count_arrival(p, since_start(when.tv_sec, when.tv_nsec), tos);
}

static void socket_send(struct flow *f, unsigned int size)
{
	static char buffer[PACKET_MAX];
	const struct group *g = f->group;
	unsigned int payload = size - ip_header_size(g) - sizeof(struct udphdr);
	unsigned int segments = g->opt.gso ?: 1;
	union address to = destination_of(f);

	if (g->opt.gso)
		set_option(f->client.fd, SOL_UDP, UDP_SEGMENT, payload);
	for (unsigned int i = 0; i < segments; i++) {
		struct stamp stamp = stamp_packet(f, FORTH, size, 0);

		count_sent(f);
		memcpy(buffer + i * payload, &stamp, sizeof(stamp));
	}
	if (sendto(f->client.fd, buffer, segments * payload, 0, &to.any, sizeof(to)) < 0 &&
	    (errno == EMSGSIZE || errno == EINVAL))
		err(1, "%s: a packet of %u bytes", g->name, size);
}

static void socket_open(struct group *g)
{
	int fd = must(open_server(g, SOCK_DGRAM), "the receiver's port");

	set_option(fd, SOL_SOCKET, SO_TIMESTAMPNS, 1);
	set_option(fd, SOL_SOCKET, SO_RCVBUFFORCE, 64 << 20);
	if (g->opt.ipv6)
		set_option(fd, IPPROTO_IPV6, IPV6_RECVTCLASS, 1);
	else
		set_option(fd, IPPROTO_IP, IP_RECVTOS, 1);
	g->receiver = (struct watch){ socket_ready, g, fd };
	watch_for(&g->receiver, EPOLL_CTL_ADD, EPOLLIN);

	for (struct flow *f = g->flows; f < g->flows + g->count; f++) {
		f->client.fd = open_client(f, SOCK_DGRAM);
		set_option(f->client.fd, SOL_SOCKET, SO_SNDBUFFORCE, 64 << 20);
	}
}

/* The time that a flow takes over packets of this many bytes. */
static double spacing(const struct options *opt, double count, double bytes)
{
	return SEC * (opt->pps ? count / opt->pps : 8 * bytes / opt->rate);
}

static double period(const struct options *opt, double mean)
{
	return opt->periodic ? mean : exponential(mean);
}

/* Stretch the time to the next packet by the silences that fall within it. */
static void skip_silence(struct flow *f)
{
	const struct options *opt = &f->group->opt;

	while (opt->on && f->next >= f->on_until) {
		double off = period(opt, opt->off);

		f->next += off;
		f->on_until += off + period(opt, opt->on);
	}
}

static void first_packet(struct flow *f)
{
	const struct options *opt = &f->group->opt;
	double count = opt->burst * (opt->gso ?: 1);
	double into_cycle = opt->inphase ? 0 : uniform() * (opt->on + opt->off);

	if (!opt->inphase && !opt->arrivals)
		f->next += uniform() * spacing(opt, count, count * opt->size.max);
	if (into_cycle < opt->on) {
		f->on_until = f->start + period(opt, opt->on - (opt->periodic ? into_cycle : 0));
	} else if (opt->on) {
		double wait = opt->periodic ? into_cycle - opt->on : exponential(opt->off);

		f->next += wait;
		f->on_until = f->start + wait + period(opt, opt->on);
	}
	skip_silence(f);
	if (f->next >= f->end)
		f->next = INFINITY;
}

void udp_open(struct group *g)
{
	if (g->opt.socket) {
		socket_open(g);
	} else {
		capture_open(g);
		frame_open(g);
	}
	for (__u32 i = 0; i < g->count; i++)
		first_packet(&g->flows[i]);
}

static bool has_more(const struct flow *f)
{
	return !f->group->opt.packets || f->total_sent < f->group->opt.packets;
}

void udp_send(struct flow *f)
{
	const struct options *opt = &f->group->opt;
	double segments = opt->gso ?: 1, gap = 0;

	for (int i = 0; i < opt->burst && has_more(f); i++) {
		unsigned int size = opt->size.min + uniform() * (opt->size.max - opt->size.min + 1);

		if (opt->socket) {
			socket_send(f, size);
		} else {
			frame_send(f, FORTH, size, 0);
			count_sent(f);
		}
		gap += spacing(opt, segments, segments * size);
	}
	f->next += opt->poisson ? exponential(gap) : gap;
	skip_silence(f);
	if (f->next >= f->end || !has_more(f))
		f->next = INFINITY;
}
