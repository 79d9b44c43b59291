// SPDX-License-Identifier: GPL-2.0
/* Each packet that is sent gets a number, by which its arrival is booked. */
#include <netinet/ip.h>

#include "traffic.h"

__u32 run_id, flows_numbered;

static struct packet {
	double sent;
	struct flow *flow;
	__u32 size;
} *packets;
static __u32 packet_count, packet_room;

/* A sender that was held up sends its last packets after the run's end. */
static bool sent_in_window(const struct group *g, double when)
{
	return in_window(g, when) || (when >= run.time && g->opt.until >= run.time);
}

struct stamp stamp_packet(struct flow *f, unsigned int size)
{
	double when = now();

	if (packet_count == packet_room) {
		packet_room = 2 * packet_room ?: 65536;
		packets = must_alloc(reallocarray(packets, packet_room, sizeof(*packets)));
	}
	packets[packet_count] = (struct packet){ when, f, size };
	f->total_sent++;
	f->group->total_sent++;
	if (sent_in_window(f->group, when)) {
		f->sent++;
		f->active = true;
	}
	return (struct stamp){ run_id, packet_count++ };
}

struct group *group_of(struct stamp stamp)
{
	if (stamp.run != run_id || stamp.number >= packet_count)
		return NULL;
	return packets[stamp.number].flow->group;
}

/* Rates count what arrives in the window; all else, what was sent in it. */
void packet_arrived(struct stamp stamp, double when, __u8 tos)
{
	const struct packet *p = &packets[stamp.number];
	struct flow *f = p->flow;
	struct group *g = f->group;
	bool late = stamp.number < f->highest;

	if (!late)
		f->highest = stamp.number;
	g->total_received++;
	g->step_bytes += p->size;
	g->step_delay = fmax(g->step_delay, when - p->sent);
	if (in_window(g, when)) {
		g->arrived++;
		f->bytes += p->size;
	}
	if (sent_in_window(g, p->sent)) {
		f->received++;
		g->reordered += late && !g->opt.fresh;
		g->ce += IPTOS_ECN(tos) == IPTOS_ECN_CE;
		g->tos[tos]++;
		count_delay(f, when - p->sent);
	}
}
