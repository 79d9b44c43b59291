// SPDX-License-Identifier: GPL-2.0
/* A segment is seen after the shaper on its way out, and its answer before the shaper on
 * its way in, so a trip holds no queue of ours and nothing of the home's network.
 *
 * Only the answer to something that was sent makes an entry or a trip.  A stranger who
 * cannot see the traffic has no say.
 */
#include "passive.h"

#define LONGEST_TRIP	(30 * SEC)
#define NEIGHBOURS	8
/* A connection keeps its place while it is heard this often. */
#define TENURE		(2 * SEC)

static struct path *find_path(struct passive *p, __u64 flow, __s64 now)
{
	struct connection *oldest = NULL;

	for (int i = 0; i < NEIGHBOURS; i++) {
		struct connection *c = &p->connections[(flow + i) % PASSIVE_FLOWS];

		if (c->flow == flow)
			return &c->path;
		if (!oldest || c->path.heard < oldest->path.heard)
			oldest = c;
	}
	if (oldest->path.heard && now - oldest->path.heard < TENURE)
		return NULL;
	*oldest = (struct connection){ .flow = flow };
	return &oldest->path;
}

static void answered(struct passive *p, const struct segment *segment, const struct trip *trip,
		     const __s64 link[DIRECTIONS])
{
	struct path *path = find_path(p, segment->flow, trip->back);
	__s64 queue[DIRECTIONS] = { link[UP], link[DOWN] };

	if (!path || !path_measure(path, trip, queue))
		return;
	for (int dir = 0; dir < DIRECTIONS; dir++)
		panel_hear(&p->panels[dir], segment->host,
			   (struct delay){ .queue = queue[dir], .sent = trip->sent }, 1,
			   trip->back);
}

/* Of several segments with one token the first counts, since a trip may seem too long but
 * must never seem too short.  An ACK that echoes a later timestamp has waited for a lost
 * segment to be sent again.
 */
void passive_see(struct passive *p, const struct segment *segment, __s64 when,
		 const __s64 link[DIRECTIONS])
{
	__u64 key = mix(mix(segment->flow, segment->token), segment->kind);
	struct departure *d = &p->departures[key % PASSIVE_TOKENS];
	struct trip trip = { d->sent, when, segment->clock };

	if (segment->outgoing) {
		if (d->key != key >> 32)
			*d = (struct departure){ key >> 32, segment->clock, when };
	} else if (d->key == key >> 32 && d->sent) {
		d->sent = 0;
		if (when >= trip.sent && when - trip.sent < LONGEST_TRIP &&
		    (__s32)(segment->echo - d->clock) <= 0)
			answered(p, segment, &trip, link);
	}
}

void passive_rebase(struct passive *p, enum direction dir, __s64 delay)
{
	for (int i = 0; i < PASSIVE_FLOWS; i++)
		path_rebase(&p->connections[i].path, dir, delay);
}
