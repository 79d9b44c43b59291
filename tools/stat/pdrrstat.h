/* SPDX-License-Identifier: GPL-2.0 */
/* pdrrstat takes a sample of every pdrr qdisc and class at each interval, and
 * reports the difference between the last two.
 */
#ifndef _PDRR_PDRRSTAT_H
#define _PDRR_PDRRSTAT_H

#include <net/if.h>
#include <linux/pkt_sched.h>

#include "../../lib/json.h"
#include "../../lib/object.h"

/* The generic statistics, which every qdisc has.  Their numbers follow pdrr's own. */
enum {
	SENT_BYTES = __TCA_PDRR_STATS_MAX,
	SENT_PACKETS,
	DROPPED_PACKETS,
	BACKLOG_BYTES,
	BACKLOG_PACKETS,
	STATISTIC_COUNT
};

/* A qdisc or a class at one moment. */
struct entry {
	int ifindex;
	__u32 handle, parent;
	bool is_class;			/* with the handle of its qdisc, the built-in one */
	__u64 name;
	char dev[4 * IFNAMSIZ];		/* printable UTF-8 */
	const char *direction;		/* "up" or "down" on a shaped link, or NULL */
	char link[4 * IFNAMSIZ];	/* then the device that is shaped */
	struct value of[STATISTIC_COUNT];
	struct rtattr *xstats;		/* a copy, or NULL */
};

struct sample {
	struct entry *entries;
	size_t count, room;
	__u64 time_us;			/* monotonic */
};

/* One qdisc or class in two consecutive samples. */
struct delta {
	const struct entry *now, *before;
	__u64 interval_us;
	bool restarted;			/* its counters began again from zero */
};

struct selection {
	const char *dev;		/* NULL: every device */
	bool classes, flows, wide;
	bool downloads;			/* the ifb of dev too */
};

static inline bool is_unclassified(const struct entry *entry)
{
	return entry->is_class && !TC_H_MIN(entry->handle);
}

/* sample.c */
const struct statistic *statistic_at(int index);
void sample_add(struct sample *sample, const struct nlmsghdr *n, const char *dev);
void sample_add_unclassified(struct sample *sample, size_t qdisc);
void sample_truncate(struct sample *sample, size_t count);
void sample_sort(struct sample *sample);
const struct entry *sample_find(const struct sample *sample, const struct entry *like);
struct delta entry_delta(const struct entry *now, const struct entry *before, __u64 interval_us);
double per_second(const struct delta *delta, int index);

/* dump.c: returns 0, or -1 with errno set. */
int dump_kernel(struct sample *sample, const struct selection *selection);

/* report.c */
void report_heading(const struct selection *selection);
void report_text(const struct delta *delta, const struct selection *selection);
void report_json(const struct delta *delta);

/* prometheus.c */
void report_prometheus(const struct sample *sample);

#endif
