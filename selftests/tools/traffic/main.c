// SPDX-License-Identifier: GPL-2.0
/* A run: the flows are made, and a heap orders them by their next event. */
#include <sched.h>
#include <sys/resource.h>

#include "traffic.h"

static const struct {
	void (*open)(struct group *g);
	void (*event)(struct flow *f);
	arrival_t *arrived;
	void (*close)(struct flow *f);
} kinds[] = {
	[UDP]	= { udp_open, udp_send, count_arrival, NULL },
	[SYN]	= { udp_open, udp_send, count_arrival, NULL },
	[ACK]	= { udp_open, udp_send, count_arrival, NULL },
	[GCC]	= { gcc_open, gcc_event, gcc_arrived, NULL },
	[QUIC]	= { quic_open, quic_event, quic_arrived, quic_close },
	[TCP]	= { tcp_open, tcp_event, NULL, tcp_close },
};

static struct flow **heap;
static size_t heap_size;

static void sift_down(size_t at)
{
	struct flow *f = heap[at];
	size_t child;

	for (; (child = 2 * at + 1) < heap_size; at = child) {
		if (child + 1 < heap_size && heap[child + 1]->next < heap[child]->next)
			child++;
		if (heap[child]->next >= f->next)
			break;
		heap[at] = heap[child];
	}
	heap[at] = f;
}

static void add_flow(struct group *g, double start)
{
	const struct options *opt = &g->opt;

	g->flows = make_room(g->flows, g->count, sizeof(*g->flows));
	g->flows[g->count] = (struct flow){
		.group = g, .index = g->count, .number = flows_numbered++,
		.start = start, .next = start,
		.end = fmin(opt->stop, start + (opt->duration ?: INFINITY)),
	};
	g->count++;
}

/* With "arrivals" and no number of flows, flows arrive until the group stops. */
static void make_flows(struct group *g)
{
	const struct options *opt = &g->opt;
	double most = opt->arrivals && opt->flows == 1 ? INFINITY : opt->flows * opt->parallel;
	double start = opt->start, begin;

	for (; g->count < most; start += opt->stagger) {
		if (opt->arrivals)
			start += exponential(SEC / opt->arrivals);
		if (start >= opt->stop)
			break;
		begin = start;
		if (is_connection(opt) && opt->scatter)
			begin += uniform() * fmin(opt->scatter, opt->stop - start);
		for (int i = 0; i < opt->parallel; i++)
			add_flow(g, begin);
	}
}

static void prepare(void)
{
	static struct flow never = { .next = INFINITY };
	struct rlimit files = { 1 << 20, 1 << 20 };
	struct group *g;

	if (setrlimit(RLIMIT_NOFILE, &files) && !getrlimit(RLIMIT_NOFILE, &files)) {
		files.rlim_cur = files.rlim_max;
		setrlimit(RLIMIT_NOFILE, &files);
	}
	loop_open();
	run_id = arc4random() | 0x80808080;
	srand48(run.seed);
	for (g = groups; g; g = g->next) {
		make_flows(g);
		kinds[g->opt.kind].open(g);
	}

	heap = must_alloc(calloc(flows_numbered + 1, sizeof(*heap)));
	heap[heap_size++] = &never;
	for (g = groups; g; g = g->next)
		for (__u32 i = 0; i < g->count; i++)
			heap[heap_size++] = &g->flows[i];
	for (size_t i = heap_size; i--;)
		sift_down(i);
}

static void arrived(const struct packet *p, double when, __u8 tos)
{
	kinds[p->flow->group->opt.kind].arrived(p, when, tos);
}

/* Returns the time. */
static double wait_until(double when)
{
	frame_flush();
	serve_sockets(when);
	when = now();
	capture_read(arrived);
	return when;
}

/* A machine too slow for the load sends less, and still stops on time. */
static void send_all(FILE *series)
{
	double step = series ? run.step : INFINITY, poll = INFINITY, when = 0;

	while (when < run.time) {
		when = wait_until(fmin(fmin(heap[0]->next, poll), fmin(step, run.time)));
		for (int i = 0; i < 64 && heap[0]->next <= when; i++) {
			kinds[heap[0]->group->opt.kind].event(heap[0]);
			sift_down(0);
		}
		poll = quic_serve(when);
		if (when >= step) {
			report_step(series, step);
			step += run.step;
		}
	}
}

/* Only a flow of so many packets is sent whole, however late. */
static void send_overdue(void)
{
	while (heap[0]->next < run.time) {
		const struct options *opt = &heap[0]->group->opt;

		if (opt->packets && !is_connection(opt)) {
			udp_send(heap[0]);
			wait_until(0);
		} else {
			heap[0]->next = INFINITY;
		}
		sift_down(0);
	}
}

static __u64 under_way(void)
{
	__u64 count = 0;

	for (struct group *g = groups; g; g = g->next)
		count += g->total_sent - g->total_received;
	return count;
}

/* Packets still queued are not lost: wait until they stop arriving. */
static void drain(void)
{
	double quiet = now() + run.drain;
	__u64 before;

	frame_flush();
	for (struct group *g = groups; g; g = g->next)
		for (__u32 i = 0; kinds[g->opt.kind].close && i < g->count; i++)
			kinds[g->opt.kind].close(&g->flows[i]);
	while ((before = under_way()) && now() < quiet) {
		wait_until(quiet);
		if (under_way() != before)
			quiet = now() + run.drain;
	}
}

int main(int argc, char **argv)
{
	const char *timing = getenv("PDRR_TIMING");
	struct sched_param urgent = { .sched_priority = 1 };
	FILE *series = NULL;

	parse_options(argv + !!argc);
	if (run.series) {
		series = fopen(run.series, "w");
		if (!series)
			err(1, "%s", run.series);
	}
	prepare();
	/* A guest that cannot keep up would starve the kernel's own threads. */
	if ((!timing || *timing != '0') && sched_setscheduler(0, SCHED_FIFO, &urgent))
		warn("real-time scheduling");
	start_clock();
	send_all(series);
	send_overdue();
	drain();
	capture_close();
	for (struct group *g = groups; g; g = g->next)
		report(g);
	return 0;
}
