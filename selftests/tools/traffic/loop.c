// SPDX-License-Identifier: GPL-2.0
/* The clock, the random numbers, and one epoll set for all sockets. */
#include <time.h>

#include "traffic.h"

/* The longest sleep, so that the rings are read before they fill. */
#define TICK	(10 * MSEC)

static struct timespec epoch;
static double latest;
static int epoll_fd;

void loop_open(void)
{
	epoll_fd = must(epoll_create1(0), "epoll");
}

void start_clock(void)
{
	clock_gettime(CLOCK_REALTIME, &epoch);
}

double since_start(__s64 sec, __s64 nsec)
{
	return (sec - epoch.tv_sec) * 1000000000 + nsec - epoch.tv_nsec;
}

/* The kernel stamps arrivals with the real-time clock. */
double now(void)
{
	struct timespec t;

	clock_gettime(CLOCK_REALTIME, &t);
	latest = since_start(t.tv_sec, t.tv_nsec);
	return latest;
}

/* In User-Mode Linux, reading the clock costs more than forwarding a packet. */
double last_now(void)
{
	return latest;
}

double uniform(void)
{
	return drand48();
}

double exponential(double mean)
{
	return -mean * log(1 - uniform());
}

void watch_for(struct watch *watch, int op, __u32 events)
{
	struct epoll_event event = { .events = events, .data.ptr = watch };

	must(epoll_ctl(epoll_fd, op, watch->fd, &event), "epoll_ctl");
}

/* Returns at @when, or sooner. */
void serve_sockets(double when)
{
	struct timespec timeout = { .tv_nsec = fmin(fmax(when - latest + 1, 0), TICK) };
	struct epoll_event events[64];
	int count = epoll_pwait2(epoll_fd, events, 64, &timeout, NULL);

	for (int i = 0; i < count; i++) {
		struct watch *watch = events[i].data.ptr;

		if (watch->fd)
			watch->ready(watch);
	}
}
