// SPDX-License-Identifier: GPL-2.0
/* Real TCP connections.  The client sends, or with "reverse" the server. */
#include <fcntl.h>
#include <linux/tcp.h>

#include "traffic.h"

#define SAMPLE_INTERVAL	(100 * MSEC)
/* System calls are most of a run's cost, so a long transfer is written and read in
 * pieces that grow with it, between these sizes.
 */
#define PIECE_PART	32
#define LEAST_WRITE	65536
#define MOST_WRITE	1048576
#define LEAST_READ	24000
#define MOST_READ	524288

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

static double piece(double total, double least, double most)
{
	return exp2(floor(log2(fmin(fmax(total / PIECE_PART, least), most) / least))) * least;
}

/* A lazy receiver is not woken for each packet, but is when a frame or the whole is in. */
static void set_lowat(struct flow *f)
{
	int lowat = fmin(piece(f->total_received, LEAST_READ, MOST_READ),
			 transfer_next_mark(f) - f->total_received);

	if (f->group->opt.lazy && lowat != f->lowat)
		set_option(receiving_end(f)->fd, SOL_SOCKET, SO_RCVLOWAT, lowat);
	f->lowat = lowat;
}

static ssize_t receive(struct flow *f, double when)
{
	ssize_t len = recv(receiving_end(f)->fd, NULL, 1 << 30, MSG_TRUNC);

	if (len > 0) {
		transfer_advance(f, len, when);
		set_lowat(f);
	}
	return len;
}

/* What a lazy receiver has left arrived before @when. */
static void catch_up(struct flow *f, double when)
{
	if (f->group->opt.lazy && receiving_end(f)->fd)
		receive(f, when - 1);
}

void tcp_close(struct flow *f)
{
	struct tcp_info info;

	if (!f->client.fd) {
		f->end = 0;
		return;
	}
	catch_up(f, fmin(last_now(), f->end));
	if (read_info(f, &info)) {
		f->group->retransmits += info.tcpi_total_retrans;
		f->group->ce += info.tcpi_delivered_ce;
	}
	transfer_end(f, last_now());
	reset(&f->client);
	reset(&f->server);
	f->end = 0;
}

/* Returns whether all that the application has offered is written. */
static bool write_some(struct flow *f)
{
	static char zeros[MOST_WRITE];
	double offered = transfer_offered(f, last_now());
	double size = f->group->opt.lazy ? piece(f->total_sent, LEAST_WRITE, MOST_WRITE) :
					   LEAST_WRITE;
	ssize_t len = send(sending_end(f)->fd, zeros, fmin(size, offered - f->total_sent),
			   MSG_NOSIGNAL);

	if (len < 0 && errno != EAGAIN)
		tcp_close(f);
	if (len <= 0)
		return false;
	f->total_sent += len;
	if (f->group->opt.lazy && piece(f->total_sent, LEAST_WRITE, MOST_WRITE) > size)
		set_option(sending_end(f)->fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, 4 * size);
	return f->total_sent >= offered;
}

static void writable(struct watch *end)
{
	if (write_some(end->owner))
		watch_for(end, EPOLL_CTL_MOD, 0);
}

static void readable(struct watch *end)
{
	struct flow *f = end->owner;
	ssize_t len = receive(f, now());

	if (!len || (len < 0 && errno != EAGAIN) || f->completed)
		tcp_close(f);
}

static void attach(struct flow *f, struct watch *end, int fd)
{
	const struct options *opt = &f->group->opt;
	bool sends = end == sending_end(f);

	*end = (struct watch){ sends ? writable : readable, f, fd };
	if (sends) {
		must(setsockopt(fd, IPPROTO_TCP, TCP_CONGESTION, opt->cc, strlen(opt->cc)),
		     opt->cc);
		set_option(fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, 4 * LEAST_WRITE);
		set_option(fd, IPPROTO_TCP, TCP_NODELAY, opt->bytes || opt->fps);
		if (opt->rate && !opt->fps)
			set_option(fd, SOL_SOCKET, SO_MAX_PACING_RATE, opt->rate / 8);
	} else {
		set_lowat(f);
		if (opt->window) {
			set_option(fd, SOL_SOCKET, SO_RCVBUFFORCE, 4 * opt->window);
			set_option(fd, IPPROTO_TCP, TCP_WINDOW_CLAMP, opt->window);
		}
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

static void sample_rtt(struct flow *f)
{
	struct group *g = f->group;
	struct tcp_info info;

	if (!read_info(f, &info) || !info.tcpi_rtt)
		return;
	g->step_delay = fmax(g->step_delay, 1e3 * info.tcpi_rtt);
	if (in_window(g, f->next)) {
		g->rtt_sum += 1e3 * info.tcpi_rtt;
		g->rtt_samples++;
	}
}

/* Lazy flows are all sampled at once, and exactly at the edges of the window. */
static double next_sample(const struct flow *f)
{
	const struct options *opt = &f->group->opt;
	double edge = f->next < opt->warmup ? opt->warmup : opt->until;

	if (!opt->lazy)
		return f->next + SAMPLE_INTERVAL;
	return fmin((floor(f->next / SAMPLE_INTERVAL) + 1) * SAMPLE_INTERVAL,
		    edge > f->next ? edge : INFINITY);
}

void tcp_event(struct flow *f)
{
	const struct options *opt = &f->group->opt;

	if (f->next >= f->end) {
		tcp_close(f);
		f->next = INFINITY;
		return;
	}
	if (run.series || f->next == opt->warmup || f->next == opt->until)
		catch_up(f, f->next);
	if (!f->client.fd)
		connect_flow(f);
	else
		sample_rtt(f);
	if (opt->fps && sending_end(f)->fd && f->total_sent < transfer_offered(f, last_now()))
		watch_for(sending_end(f), EPOLL_CTL_MOD, EPOLLOUT);
	f->next = fmin(fmin(next_sample(f), transfer_next_frame(f, f->next)), f->end);
}

void tcp_open(struct group *g)
{
	int fd = must(open_server(g, SOCK_STREAM), "the receiver's port");

	g->receiver = (struct watch){ acceptable, g, fd };
	watch_for(&g->receiver, EPOLL_CTL_ADD, EPOLLIN);
}
