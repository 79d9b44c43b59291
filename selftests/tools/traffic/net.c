// SPDX-License-Identifier: GPL-2.0
/* Namespaces, addresses and sockets, as selftests/lib.sh lays them out. */
#include <fcntl.h>
#include <sched.h>

#include "traffic.h"

void *must_alloc(void *memory)
{
	if (!memory)
		errx(1, "out of memory");
	return memory;
}

/* For an array that grows by one element at a time, and has @count now. */
void *make_room(void *array, size_t count, size_t size)
{
	return count & (count - 1) ? array : must_alloc(reallocarray(array, 2 * count ?: 1, size));
}

int must(int result, const char *what)
{
	if (result < 0)
		err(1, "%s", what);
	return result;
}

void enter(const char *netns)
{
	static const char *current = "";
	char path[256];
	int fd;

	if (!strcmp(netns, current))
		return;
	snprintf(path, sizeof(path), "/run/netns/%s", netns);
	fd = must(open(path, O_RDONLY), path);
	must(setns(fd, CLONE_NEWNET), path);
	close(fd);
	current = netns;
}

void set_option(int fd, int level, int name, int value)
{
	if (setsockopt(fd, level, name, &value, sizeof(value)))
		err(1, "socket option %d of level %d", name, level);
}

static union address parse_address(const struct group *g, const char *text)
{
	union address a = { .any.sa_family = g->opt.ipv6 ? AF_INET6 : AF_INET };
	void *bytes = g->opt.ipv6 ? (void *)&a.v6.sin6_addr : &a.v4.sin_addr;

	if (inet_pton(a.any.sa_family, text, bytes) != 1)
		errx(2, "%s: cannot read the address \"%s\"", g->name, text);
	return a;
}

void find_addresses(struct group *g)
{
	static const char * const hosts[2][2] = {
		{ "10.1.0.1", "10.2.0.1" }, { "fd00:1::1", "fd00:2::1" },
	};
	struct options *opt = &g->opt;
	bool swap = opt->reverse && !is_connection(opt);

	if (opt->to && strchr(opt->to, ':'))
		opt->ipv6 = true;
	/* The router's own sockets take the address that their route gives. */
	if (!opt->from && opt->socket && opt->inject)
		opt->from = opt->ipv6 ? "::" : "0.0.0.0";
	g->from = parse_address(g, opt->from ?: hosts[opt->ipv6][swap]);
	g->to = parse_address(g, opt->to ?: hosts[opt->ipv6][!swap]);
}

static union address nth_host(union address a, __u32 host, __u16 port)
{
	__u32 *low = a.any.sa_family == AF_INET ? &a.v4.sin_addr.s_addr :
						  &a.v6.sin6_addr.s6_addr32[3];

	*low = htonl(ntohl(*low) + host - 1);
	a.v4.sin_port = htons(port);
	return a;
}

static __u32 host_of(const struct flow *f, struct range hosts)
{
	return hosts.min + f->index % (__u32)(hosts.max - hosts.min + 1);
}

/* When the ports run out, flows go on 256 hosts further. */
union address source_of(const struct flow *f, __u32 number)
{
	const struct options *opt = &f->group->opt;
	__u32 host = host_of(f, opt->src) + number / PORT_COUNT % 255 * 256;

	return nth_host(f->group->from, host, opt->sport ? opt->sport + f->index :
			PORT_FIRST + number % PORT_COUNT);
}

union address destination_of(const struct flow *f)
{
	const struct group *g = f->group;

	return nth_host(g->to, host_of(f, g->opt.dst), g->opt.port);
}

void mark_socket(const struct group *g, int fd)
{
	set_option(fd, SOL_SOCKET, SO_PRIORITY, (__u32)g->opt.priority);
	set_option(fd, SOL_SOCKET, SO_MARK, (__u32)g->opt.mark);
}

int open_socket(const struct group *g, const char *netns, int type)
{
	int fd;

	enter(netns);
	fd = must(socket(g->to.any.sa_family, type | SOCK_NONBLOCK, 0), "socket");
	set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1);
	set_option(fd, IPPROTO_IP, IP_FREEBIND, 1);
	if (g->opt.ipv6) {
		set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, 1);
		set_option(fd, IPPROTO_IPV6, IPV6_TCLASS, g->opt.tos);
	} else {
		set_option(fd, IPPROTO_IP, IP_TOS, g->opt.tos);
	}
	mark_socket(g, fd);
	return fd;
}

/* Returns -1 if the port is taken. */
int open_server(const struct group *g, int type)
{
	union address a = { .any.sa_family = g->to.any.sa_family };
	int fd = open_socket(g, g->opt.rx, type);

	a.v4.sin_port = htons(g->opt.port);
	if (!bind(fd, &a.any, sizeof(a)) && (type == SOCK_DGRAM || !listen(fd, 4096)))
		return fd;
	close(fd);
	return -1;
}

int open_client(const struct flow *f, int type)
{
	int fd = open_socket(f->group, f->group->opt.tx, type);
	union address a = source_of(f, f->number);

	must(bind(fd, &a.any, sizeof(a)), "bind");
	return fd;
}
