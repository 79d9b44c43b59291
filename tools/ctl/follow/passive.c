// SPDX-License-Identifier: GPL-2.0
/* A segment is seen after the shaper on its way out, and its answer before the shaper on
 * its way in, so a trip holds no queue of ours and nothing of the home's network.
 *
 * Only the answer to something that was sent makes an entry or a trip.  A stranger who
 * cannot see the traffic has no say.
 *
 * A server may pause before it answers: to think, to delay an ACK, or because it has nothing
 * to send.  It was silent meanwhile, so the pause is no longer than the time since its former
 * answer.  Bulk data is acknowledged at once often enough for the lowest delay to be true.
 */
#include "passive.h"

#define LONGEST_TRIP	(30 * SEC)
#define NEIGHBOURS	8
/* A connection keeps its place while it is heard this often. */
#define TENURE		(2 * SEC)
/* The payload of a full segment, at IPv6's least MTU. */
#define BULK		1200
/* No radio or cable link is crossed so soon.  The modem's own status page answers thus. */
#define NEAR		(2 * MSEC)

static struct connection *find_connection(struct passive *p, __u64 flow, __s64 now)
{
	struct connection *oldest = NULL;

	for (int i = 0; i < NEIGHBOURS; i++) {
		struct connection *c = &p->connections[(flow + i) % PASSIVE_FLOWS];

		if (c->flow == flow)
			return c;
		if (!oldest || c->path.heard < oldest->path.heard)
			oldest = c;
	}
	if (oldest->path.heard && now - oldest->path.heard < TENURE)
		return NULL;
	*oldest = (struct connection){ .flow = flow };
	return oldest;
}

static void answered(struct passive *p, const struct segment *segment, struct trip *trip,
		     bool bulk, const __s64 link[DIRECTIONS])
{
	struct connection *c = find_connection(p, segment->flow, trip->back);
	__s64 queue[DIRECTIONS] = { link[UP], link[DOWN] };

	if (!c)
		return;
	c->near |= trip->back - trip->sent < NEAR;
	trip->pause = bulk ? 0 : path_silence(&c->path, trip);
	if (!path_measure(&c->path, trip, queue) || c->near)
		return;
	for (int dir = 0; dir < DIRECTIONS; dir++) {
		if (dir == UP && trip->pause > most(PROMPT, queue[UP] / 2))
			continue;
		panel_hear(&p->panels[dir], segment->host,
			   (struct delay){ .queue = queue[dir], .sent = trip->sent }, 1,
			   trip->back);
	}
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
	struct trip trip = { .sent = d->sent, .back = when, .clock = segment->clock };

	if (segment->outgoing) {
		if (d->key != key >> 33)
			*d = (struct departure){ key >> 33, segment->payload >= BULK,
						 segment->clock, when };
	} else if (d->key == key >> 33 && d->sent) {
		d->sent = 0;
		if (when >= trip.sent && when - trip.sent < LONGEST_TRIP &&
		    (__s32)(segment->echo - d->clock) <= 0)
			answered(p, segment, &trip, d->bulk, link);
	}
}

void passive_rebase(struct passive *p, enum direction dir, __s64 delay)
{
	for (int i = 0; i < PASSIVE_FLOWS; i++)
		path_rebase(&p->connections[i].path, dir, delay);
}
