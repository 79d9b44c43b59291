// SPDX-License-Identifier: GPL-2.0
/* Real TCP connections.  The client sends, or with "reverse" the server. */
#include <fcntl.h>
#include <linux/tcp.h>

#include "traffic.h"

#define SAMPLE_INTERVAL	(100 * MSEC)
#define CHUNK		65536
#define LAZY_BYTES	24000

static struct flow *by_port[65536];

static struct watch *sending_end(struct flow *f)
{
	return f->group->opt.reverse ? &f->server : &f->client;
}

static bool read_info(struct flow *f, struct tcp_info *info)
{
	socklen_t len = sizeof(*info);

	return sending_end(f)->fd &&
	       !getsockopt(sending_end(f)->fd, IPPROTO_TCP, TCP_INFO, info, &len);
}

/* A reset leaves nothing behind that could disturb the next run. */
static void reset(struct watch *end)
{
	struct linger at_once = { .l_onoff = 1 };

	if (!end->fd)
		return;
	setsockopt(end->fd, SOL_SOCKET, SO_LINGER, &at_once, sizeof(at_once));
	close(end->fd);
	end->fd = 0;
}

static struct watch *receiving_end(struct flow *f)
{
	return f->group->opt.reverse ? &f->client : &f->server;
}

static ssize_t receive(struct flow *f, double when)
{
	ssize_t len = recv(receiving_end(f)->fd, NULL, 1 << 30, MSG_TRUNC);

	if (len > 0) {
		f->total_received += len;
		f->group->step_bytes += len;
		if (in_window(f->group, when))
			f->bytes += len;
	}
	return len;
}

/* A lazy receiver is not woken for each packet.  What it has left arrived before @when. */
static void catch_up(struct flow *f, double when)
{
	if (f->group->opt.lazy && receiving_end(f)->fd)
		receive(f, when - 1);
}

void tcp_close(struct flow *f)
{
	struct tcp_info info;

	catch_up(f, fmin(now(), f->end));
	if (read_info(f, &info)) {
		f->group->retransmits += info.tcpi_total_retrans;
		f->group->ce += info.tcpi_delivered_ce;
	}
	if (f->client.fd && now() > f->group->opt.warmup && f->start < f->group->opt.until)
		f->active = true;
	reset(&f->client);
	reset(&f->server);
	f->end = 0;
}

static void writable(struct watch *end)
{
	static char zeros[CHUNK];
	struct flow *f = end->owner;
	double size = f->group->opt.bytes ?: INFINITY;
	ssize_t len = send(end->fd, zeros, fmin(CHUNK, size - f->total_sent), MSG_NOSIGNAL);

	if (len < 0 && errno != EAGAIN)
		tcp_close(f);
	if (len <= 0)
		return;
	f->total_sent += len;
	if (f->total_sent >= size)
		watch_for(end, EPOLL_CTL_DEL, 0);
}

static void readable(struct watch *end)
{
	struct flow *f = end->owner;
	struct group *g = f->group;
	double when = now();
	ssize_t len = receive(f, when);

	if (!len || (len < 0 && errno != EAGAIN)) {
		tcp_close(f);
	} else if (g->opt.bytes && f->total_received >= g->opt.bytes) {
		f->completed = when;
		tcp_close(f);
	}
}

static void attach(struct flow *f, struct watch *end, int fd)
{
	const struct options *opt = &f->group->opt;
	bool sends = end == sending_end(f);

	*end = (struct watch){ sends ? writable : readable, f, fd };
	if (sends) {
		must(setsockopt(fd, IPPROTO_TCP, TCP_CONGESTION, opt->cc, strlen(opt->cc)),
		     opt->cc);
		set_option(fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, 4 * CHUNK);
		set_option(fd, IPPROTO_TCP, TCP_NODELAY, !!opt->bytes);
		if (opt->rate)
			set_option(fd, SOL_SOCKET, SO_MAX_PACING_RATE, opt->rate / 8);
	} else if (opt->lazy) {
		set_option(fd, SOL_SOCKET, SO_RCVLOWAT, LAZY_BYTES);
	}
	watch_for(end, EPOLL_CTL_ADD, sends ? EPOLLOUT : EPOLLIN);
}

static void acceptable(struct watch *listener)
{
	union address peer;
	socklen_t len = sizeof(peer);
	int fd = accept4(listener->fd, &peer.any, &len, SOCK_NONBLOCK);
	struct flow *f;

	if (fd < 0)
		return;
	f = by_port[peer.v4.sin_port];
	if (!f || !f->client.fd || f->server.fd) {
		close(fd);
		return;
	}
	f->accepted = now();
	attach(f, &f->server, fd);
}

/* There is no socket option for ECN, only the namespace's setting at connect(). */
static void ask_for_ecn(const char *value)
{
	int fd = must(open("/proc/sys/net/ipv4/tcp_ecn", O_WRONLY), "tcp_ecn");

	must(write(fd, value, 1), "tcp_ecn");
	close(fd);
}

static void connect_flow(struct flow *f)
{
	union address to = destination_of(f);

	by_port[source_of(f, f->number).v4.sin_port] = f;
	attach(f, &f->client, open_client(f, SOCK_STREAM));
	if (f->group->opt.ecn)
		ask_for_ecn("1");
	if (connect(f->client.fd, &to.any, sizeof(to)) && errno != EINPROGRESS)
		tcp_close(f);
	if (f->group->opt.ecn)
		ask_for_ecn("2");
}

void tcp_event(struct flow *f)
{
	struct group *g = f->group;
	struct tcp_info info;

	if (f->next >= f->end) {
		tcp_close(f);
		f->next = INFINITY;
		return;
	}
	catch_up(f, f->next);
	if (!f->client.fd) {
		connect_flow(f);
	} else if (read_info(f, &info) && info.tcpi_rtt) {
		g->step_delay = fmax(g->step_delay, 1e3 * info.tcpi_rtt);
		if (in_window(g, f->next)) {
			g->rtt_sum += 1e3 * info.tcpi_rtt;
			g->rtt_samples++;
		}
	}
	f->next = fmin(f->next + SAMPLE_INTERVAL, f->end);
}

void tcp_open(struct group *g)
{
	int fd = must(open_server(g, SOCK_STREAM), "the receiver's port");

	g->receiver = (struct watch){ acceptable, g, fd };
	watch_for(&g->receiver, EPOLL_CTL_ADD, EPOLLIN);
}
