// SPDX-License-Identifier: GPL-2.0
/* A queue in the link delays every packet to and from every host.  All else that delays a
 * packet, such as a late ACK or a congested server, only adds to that.  So each host counts
 * with its lowest delay, and the link's is the lowest of those; or among many hosts the
 * lower quartile, so that a few false clocks cannot hide a queue.
 *
 * A host that shows a queue while the link is clear has trouble of its own.  Those that
 * contradict it may not be heard in every tick, so it is doubted for twice as long as they have.
 */
#include <stdlib.h>
#include <string.h>

#include "witness.h"

#define CLEAR		(5 * MSEC)
#define TROUBLE		(10 * MSEC)
#define LONGEST_DOUBT	(3 * SEC)
#define QUORUM_TIME	(1 * SEC)

static struct witness *find_witness(struct panel *panel, __u64 host)
{
	struct witness *oldest = panel->witnesses;

	for (struct witness *w = oldest; w < panel->witnesses + WITNESSES; w++) {
		if (w->host == host)
			return w;
		if (w->heard < oldest->heard)
			oldest = w;
	}
	*oldest = (struct witness){ .host = host };
	return oldest;
}

void panel_hear(struct panel *panel, __u64 host, struct delay reading, unsigned int trips,
		__s64 now)
{
	struct witness *w = find_witness(panel, host);

	if (!w->trips || reading.queue <= w->lowest.queue)
		w->lowest = reading;
	w->trips += trips;
	w->heard = now;
}

static int by_queue(const void *a, const void *b)
{
	const struct delay *x = a, *y = b;

	return (x->queue > y->queue) - (x->queue < y->queue);
}

static void weigh(struct witness *w, __s64 link, __s64 now)
{
	if (w->lowest.queue < CLEAR) {
		w->troubled_since = 0;
		w->doubted_until = 0;
	} else if (link < CLEAR && w->lowest.queue > link + TROUBLE) {
		w->troubled_since = w->troubled_since ?: now;
		w->doubted_until = now + least(2 * (now - w->troubled_since), LONGEST_DOUBT);
	}
}

static struct verdict judge_tick(struct panel *panel, __s64 now)
{
	struct witness *w, *end = panel->witnesses + WITNESSES;
	struct verdict verdict = { .at = now };
	struct delay heard[WITNESSES];
	size_t count = 0;

	for (w = panel->witnesses; w < end; w++) {
		if (w->trips && (now >= w->doubted_until || w->lowest.queue < CLEAR)) {
			heard[count++] = w->lowest;
			verdict.trips += w->trips;
		}
	}
	if (count) {
		qsort(heard, count, sizeof(*heard), by_queue);
		verdict.reading = heard[count / 4];
	}
	for (w = panel->witnesses; w < end; w++) {
		if (w->trips && count)
			weigh(w, verdict.reading.queue, now);
		w->trips = 0;
	}
	return verdict;
}

struct delay panel_read(struct panel *panel, __s64 now)
{
	struct verdict latest = judge_tick(panel, now), *v = panel->verdicts;
	struct delay lowest = latest.reading;
	unsigned int trips = 0;

	if (!latest.trips)
		return (struct delay){ };
	memmove(v + 1, v, (QUORUM - 1) * sizeof(*v));
	*v = latest;
	for (; v < panel->verdicts + QUORUM && trips < QUORUM && now - v->at <= QUORUM_TIME; v++) {
		trips += v->trips;
		if (v->reading.queue < lowest.queue)
			lowest = v->reading;
	}
	lowest.fresh = trips >= QUORUM;
	return lowest;
}
