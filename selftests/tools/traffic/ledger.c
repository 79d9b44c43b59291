// SPDX-License-Identifier: GPL-2.0
/* Each packet that is sent gets a number, by which its arrival is booked. */
#include <netinet/ip.h>

#include "traffic.h"

__u32 run_id, flows_numbered;

static struct packet *packets;
static __u32 packet_count;

/* A sender that was held up sends its last packets after the run's end. */
static bool sent_in_window(const struct group *g, double when)
{
	return in_window(g, when) || (when >= run.time && g->opt.until >= run.time);
}

struct stamp stamp_packet(struct flow *f, enum direction way, unsigned int size, __u32 tag)
{
	packets = make_room(packets, packet_count, sizeof(*packets));
	packets[packet_count] = (struct packet){ last_now(), f, tag, size, way };
	return (struct stamp){ run_id, packet_count++ };
}

/* The result holds until the next packet is stamped. */
const struct packet *find_packet(struct stamp stamp)
{
	return stamp.run == run_id && stamp.number < packet_count ? &packets[stamp.number] : NULL;
}

void count_sent(struct flow *f)
{
	f->total_sent++;
	f->group->total_sent++;
	if (sent_in_window(f->group, last_now())) {
		f->sent++;
		f->active = true;
	}
}

/* Rates count what arrives in the window; all else, what was sent in it. */
void count_arrival(const struct packet *p, double when, __u8 tos)
{
	struct flow *f = p->flow;
	struct group *g = f->group;
	bool late = p - packets < f->highest;

	if (!late)
		f->highest = p - packets;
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
