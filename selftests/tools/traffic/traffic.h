/* SPDX-License-Identifier: GPL-2.0 */
/* A traffic generator that is sender and receiver at once.
 *
 * One process holds both ends of every flow, so a packet carries only its
 * number and all else is looked up.  docs/testing.md describes the words.
 * Times are nanoseconds since the start of the run.
 */
#ifndef TRAFFIC_H
#define TRAFFIC_H

#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <linux/types.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

#define MSEC		1e6
#define SEC		1e9
#define PORT_FIRST	10000
#define PORT_COUNT	(65536 - PORT_FIRST)
#define PACKET_MAX	65535
/* Delays in microseconds, kept to ten significant bits. */
#define DELAY_BUCKETS	(24 * 512)

enum kind { UDP, SYN, ACK, GCC, QUIC, TCP };

/* Of a connection: from the client, which opens it, or to the client */
enum direction { FORTH, BACK, WAYS };

union address {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

/* What a packet carries. */
struct stamp {
	__u32 run;
	__u32 number;
};

/* A socket in the event loop. */
struct watch {
	void (*ready)(struct watch *watch);
	void *owner;
	int fd;
};

/* An entry of the ledger.  The tag means what the flow's kind likes. */
struct packet {
	double sent;
	struct flow *flow;
	__u32 tag;
	__u16 size;
	__u8 way;
};

/* Times, of which percentiles are reported */
struct samples {
	double *times;
	size_t count;
};

struct range {
	double min, max;
};

struct options {
	/* Of the whole run */
	double time, drain, seed, step;
	const char *series;

	int kind, ipv6, socket, inject, reverse, fresh, poisson, periodic;
	int inphase, ecn, each, lazy;
	double flows, rate, pps, burst, on, off, packets, bytes, gso;
	double fps, keyframes, parallel, window;
	double start, stop, stagger, scatter, arrivals, duration, warmup, until;
	double tos, port, sport, priority, mark;
	struct range size, src, dst;
	const char *tx, *rx, *dev, *rxdev, *from, *to, *cc, *encap;
};

struct flow {
	struct group *group;
	__u32 index;		/* in the group */
	__u32 number;		/* in the run: gives the source port */
	double start, end;
	double next;		/* of its next event */
	double on_until;
	bool active;		/* in the window */
	struct watch client, server;
	__u64 total_sent;	/* packets; for TCP, bytes */
	__u64 total_received;	/* bytes */
	__u32 highest;		/* packet number seen */
	double completed;
	double accepted;
	__u32 frames_done;	/* of a transfer */
	int lowat;		/* of a lazy receiver */
	struct quic *quic;
	struct gcc *gcc;

	/* In the window */
	__u64 sent, received, bytes;
	double max_delay;
};

struct group {
	const char *name;
	struct options opt;
	struct group *next;
	struct flow *flows;
	__u32 count;
	union address from, to;
	struct watch receiver;
	struct port *port[WAYS];

	__u64 total_sent, total_received, retransmits;
	__u64 step_bytes;
	double step_delay;

	/* In the window */
	__u64 arrived, reordered, ce, rtt_samples, tos[256];
	double rtt_sum, delay_sum;
	__u64 frames;
	struct samples frame_delays;
	__u32 delays[DELAY_BUCKETS];
};

extern struct options run;
extern struct group *groups;
extern __u32 run_id, flows_numbered;

/* Each file calls only those above it, and main.c calls them all. */

/* net.c */
void *must_alloc(void *memory);
void *make_room(void *array, size_t count, size_t size);
int must(int result, const char *what);
void enter(const char *netns);
void set_option(int fd, int level, int name, int value);
void find_addresses(struct group *g);
union address source_of(const struct flow *f, __u32 number);
union address destination_of(const struct flow *f);
int open_socket(const struct group *g, const char *netns, int type);
void mark_socket(const struct group *g, int fd);
int open_server(const struct group *g, int type);
int open_client(const struct flow *f, int type);

/* options.c */
void parse_options(char **argv);

/* loop.c */
void loop_open(void);
void start_clock(void);
double now(void);
double last_now(void);
double since_start(__s64 sec, __s64 nsec);
double uniform(void);
double exponential(double mean);
void watch_for(struct watch *watch, int op, __u32 events);
void serve_sockets(double when);

/* report.c */
void count_delay(struct flow *f, double delay);
void add_sample(struct samples *samples, double time);
void report_step(FILE *file, double when);
void report(struct group *g);

/* transfer.c */
double transfer_offered(const struct flow *f, double when);
double transfer_next_frame(const struct flow *f, double when);
double transfer_next_mark(const struct flow *f);
void transfer_advance(struct flow *f, double bytes, double when);
void transfer_end(struct flow *f, double when);

/* ledger.c */
struct stamp stamp_packet(struct flow *f, enum direction way, unsigned int size, __u32 tag);
const struct packet *find_packet(struct stamp stamp);
void count_sent(struct flow *f);
void count_arrival(const struct packet *p, double when, __u8 tos);

/* frame.c */
void frame_open(struct group *g);
void frame_send(struct flow *f, enum direction way, unsigned int size, __u32 tag);
void frame_flush(void);

/* capture.c */
typedef void arrival_t(const struct packet *p, double when, __u8 tos);

void capture_open(const struct group *g);
void capture_read(arrival_t *arrived);
void capture_close(void);

/* udp.c */
void udp_open(struct group *g);
void udp_send(struct flow *f);

/* gcc.c */
void gcc_open(struct group *g);
void gcc_event(struct flow *f);
void gcc_arrived(const struct packet *p, double when, __u8 tos);

/* quic.c, with congestion.c */
void quic_open(struct group *g);
void quic_event(struct flow *f);
void quic_arrived(const struct packet *p, double when, __u8 tos);
void quic_close(struct flow *f);
double quic_serve(double when);

/* tcp.c */
void tcp_open(struct group *g);
void tcp_event(struct flow *f);
void tcp_close(struct flow *f);

/* Its packets go both ways, and "reverse" makes it a download. */
static inline bool is_connection(const struct options *opt)
{
	return opt->kind >= GCC;
}

/* It delivers a stream of bytes, whole and in order. */
static inline bool is_transfer(const struct options *opt)
{
	return opt->kind >= QUIC;
}

static inline bool has_tcp_header(const struct options *opt)
{
	return opt->kind == SYN || opt->kind == ACK;
}

static inline enum direction data_way(const struct options *opt)
{
	return is_connection(opt) && opt->reverse ? BACK : FORTH;
}

static inline bool in_window(const struct group *g, double when)
{
	return when >= g->opt.warmup && when < g->opt.until;
}

static inline unsigned int ip_header_size(const struct group *g)
{
	return g->opt.ipv6 ? 40 : 20;
}

/* The stamp follows a UDP header, and is a TCP header's two sequence numbers. */
static inline unsigned int stamp_offset(const struct group *g)
{
	return ip_header_size(g) + (has_tcp_header(&g->opt) ? 4 : 8);
}

#endif
