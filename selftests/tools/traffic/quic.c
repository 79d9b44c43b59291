// SPDX-License-Identifier: GPL-2.0
/* QUIC as a qdisc sees it, after RFC 9002: plain UDP both ways, paced, with its losses
 * repaired.  The client's first packet carries its request, as on a resumed connection.
 *
 * An acknowledgment tells the sender of all that had arrived when it was sent.  Both
 * ends wake once a millisecond, as real ones do.
 */
#include <netinet/ip.h>

#include "congestion.h"
#include "traffic.h"

#define GRANULARITY	MSEC
#define FIRST_TIMEOUT	SEC
#define MAX_ACK_DELAY	(25 * MSEC)
#define HEADER_BYTES	38	/* UDP's, QUIC's and the tag of its cipher */
#define ACK_BYTES	45	/* with those */
#define REORDERING	3	/* packets */
#define PROBES		2
#define HANDSHAKE	(~0U)	/* as a packet's tag; any other is a number in "sent" */

struct sent {
	double time, arrived;
	/* When it was sent: the count of acknowledged packets, and the times at which the
	 * last of those was sent and was acknowledged
	 */
	double last_sent, last_acked;
	__u32 delivered;
	__u32 chunk;
	bool settled, limited, marked;
};

/* A piece of the stream, which may be sent several times */
struct chunk {
	__u16 bytes;
	bool received, acked;
};

struct quic {
	struct flow *flow;
	struct quic *next;	/* among those that are open */
	struct congestion cc;
	bool closed, established, answered;
	double hello_at;	/* when the client repeats its first packet */
	unsigned int hellos;

	/* The sender */
	struct sent *sent;
	struct chunk *chunks;
	__u32 *lost;		/* chunks to send again */
	__u32 sent_count, chunk_count, lost_count, lost_next;
	__u32 oldest;		/* the first packet that is not settled */
	__u32 acked_end;	/* the one after the newest that was acknowledged */
	__u32 in_flight, delivered, round_end, timeouts;
	double last_sent, last_acked;
	double rtt, srtt, rttvar;
	double credit, credit_at;	/* packets that pacing allows */
	bool limited;

	/* The receiver */
	__u32 arrived_end, in_order, unacked;
	double ack_at;
};

static struct quic *connections;

void quic_open(struct group *g)
{
	if (g->opt.size.max <= ip_header_size(g) + ACK_BYTES)
		errx(2, "%s: the packets have no room for data", g->name);
	capture_open(g);
	frame_open(g);
}

static unsigned int payload(const struct group *g)
{
	return g->opt.size.max - ip_header_size(g) - HEADER_BYTES;
}

static void send_small(struct flow *f, enum direction way, __u32 tag)
{
	frame_send(f, way, ip_header_size(f->group) + ACK_BYTES, tag);
}

/* The flow's start, and then its end. */
void quic_event(struct flow *f)
{
	struct quic *q = f->quic;

	f->next = q ? INFINITY : f->end;
	if (q) {
		quic_close(f);
		return;
	}
	q = must_alloc(malloc(sizeof(*q)));
	*q = (struct quic){
		.flow = f, .next = connections, .credit = INITIAL_WINDOW, .ack_at = INFINITY,
	};
	congestion_init(&q->cc, f->group->opt.cc);
	f->quic = q;
	connections = q;
}

void quic_close(struct flow *f)
{
	if (!f->quic || f->quic->closed)
		return;
	f->quic->closed = true;
	transfer_end(f, last_now());
}

static void send_ack(struct quic *q)
{
	send_small(q->flow, !data_way(&q->flow->group->opt), q->arrived_end - 1);
	q->unacked = 0;
	q->ack_at = INFINITY;
}

static void receive_data(struct quic *q, __u32 number, double when, __u8 tos)
{
	struct sent *s = &q->sent[number];
	bool urgent = number != q->arrived_end;

	s->arrived = when;
	s->marked = IPTOS_ECN(tos) == IPTOS_ECN_CE;
	q->flow->group->ce += s->marked;
	q->arrived_end = fmax(q->arrived_end, number + 1);
	q->chunks[s->chunk].received = true;
	while (q->in_order < q->chunk_count && q->chunks[q->in_order].received)
		transfer_advance(q->flow, q->chunks[q->in_order++].bytes, when);
	if (++q->unacked >= 2 || urgent || s->marked)
		send_ack(q);
	else
		q->ack_at = when + MAX_ACK_DELAY;
}

static void settle(struct quic *q, struct sent *s, bool acked)
{
	s->settled = true;
	q->in_flight--;
	if (acked) {
		q->chunks[s->chunk].acked = true;
	} else {
		q->lost = make_room(q->lost, q->lost_count, sizeof(*q->lost));
		q->lost[q->lost_count++] = s->chunk;
	}
	while (q->oldest < q->sent_count && q->sent[q->oldest].settled)
		q->oldest++;
}

static void find_losses(struct quic *q, double when)
{
	double overdue = when - 9.0 / 8 * fmax(q->srtt, q->rtt);

	while (q->oldest < q->acked_end) {
		struct sent *s = &q->sent[q->oldest];

		if (q->oldest + REORDERING >= q->acked_end && s->time > overdue)
			break;
		q->cc.algorithm->signalled(&q->cc, s->time, when, true);
		settle(q, s, false);
	}
}

static void measure_rtt(struct quic *q, double rtt, double when)
{
	struct group *g = q->flow->group;

	q->rtt = rtt;
	q->rttvar = q->srtt ? 0.75 * q->rttvar + 0.25 * fabs(q->srtt - rtt) : rtt / 2;
	q->srtt = q->srtt ? 0.875 * q->srtt + 0.125 * rtt : rtt;
	g->step_delay = fmax(g->step_delay, rtt);
	if (in_window(g, when)) {
		g->rtt_sum += rtt;
		g->rtt_samples++;
	}
}

static void receive_ack(struct quic *q, const struct packet *ack, double when)
{
	const struct sent *newest = &q->sent[ack->tag];
	struct delivery d = { .when = when, .sent = newest->time, .limited = newest->limited };
	double held;

	if (ack->tag < q->acked_end)
		return;
	for (struct sent *s = &q->sent[q->oldest]; s <= newest; s++) {
		if (s->settled || !s->arrived || s->arrived > ack->sent + GRANULARITY)
			continue;
		if (s->marked)
			q->cc.algorithm->signalled(&q->cc, s->time, when, false);
		settle(q, s, true);
		d.acked++;
	}
	q->acked_end = ack->tag + 1;
	q->timeouts = 0;
	q->delivered += d.acked;
	q->last_sent = newest->time;
	q->last_acked = when;
	/* The receiver says how long it held the acknowledgment back. */
	held = fmax(ack->sent - newest->arrived - GRANULARITY, 0);
	measure_rtt(q, when - newest->time - held, when);
	find_losses(q, when);

	d.rtt = q->rtt;
	d.srtt = q->srtt;
	d.in_flight = q->in_flight;
	d.rate = (q->delivered - newest->delivered) /
		 fmax(newest->time - newest->last_sent, when - newest->last_acked);
	d.new_round = newest->delivered >= q->round_end;
	if (d.new_round)
		q->round_end = q->delivered;
	q->cc.algorithm->acked(&q->cc, &d);
}

void quic_arrived(const struct packet *p, double when, __u8 tos)
{
	struct flow *f = p->flow;
	enum direction way = data_way(&f->group->opt);
	struct quic *q = f->quic;

	if (q->closed)
		return;
	q->answered |= p->way == BACK;
	if (p->tag != HANDSHAKE) {
		if (p->way == way)
			receive_data(q, p->tag, when, tos);
		else
			receive_ack(q, p, when);
		return;
	}
	q->established |= p->way != way;
	if (p->way == FORTH) {
		f->accepted = f->accepted ?: when;
		send_small(f, BACK, HANDSHAKE);
	}
}

/* What was lost goes before what is new.  Returns false if there is neither. */
static bool next_chunk(struct quic *q, __u32 *chunk, double when)
{
	struct flow *f = q->flow;
	double bytes = fmin(transfer_offered(f, when) - f->total_sent, payload(f->group));

	while (q->lost_next < q->lost_count) {
		*chunk = q->lost[q->lost_next++];
		if (!q->chunks[*chunk].acked) {
			f->group->retransmits++;
			return true;
		}
	}
	if (!bytes)
		return false;
	q->chunks = make_room(q->chunks, q->chunk_count, sizeof(*q->chunks));
	q->chunks[q->chunk_count] = (struct chunk){ .bytes = bytes };
	*chunk = q->chunk_count++;
	f->total_sent += bytes;
	return true;
}

static bool send_data(struct quic *q, double when)
{
	const struct group *g = q->flow->group;
	__u32 chunk;

	if (!next_chunk(q, &chunk, when))
		return false;
	if (!q->in_flight++) {
		q->last_sent = when;
		q->last_acked = when;
	}
	q->sent = make_room(q->sent, q->sent_count, sizeof(*q->sent));
	q->sent[q->sent_count] = (struct sent){
		.time = when, .chunk = chunk, .limited = q->limited, .delivered = q->delivered,
		.last_sent = q->last_sent, .last_acked = q->last_acked,
	};
	frame_send(q->flow, data_way(&g->opt),
		   ip_header_size(g) + HEADER_BYTES + q->chunks[chunk].bytes, q->sent_count++);
	return true;
}

/* A probe repeats the oldest packet, whatever the window says. */
static void probe_if_silent(struct quic *q, double when)
{
	double timeout = q->srtt ? q->srtt + 4 * q->rttvar + MAX_ACK_DELAY : FIRST_TIMEOUT;

	if (!q->in_flight || when < q->sent[q->sent_count - 1].time + ldexp(timeout, q->timeouts))
		return;
	q->timeouts++;
	q->lost = make_room(q->lost, q->lost_count, sizeof(*q->lost));
	q->lost[q->lost_count++] = q->sent[q->oldest].chunk;
	for (int i = 0; i < PROBES; i++)
		send_data(q, when);
	/* That chunk may have been acknowledged in another packet. */
	if (q->sent[q->sent_count - 1].time < when)
		settle(q, &q->sent[q->oldest], false);
}

static void send_window(struct quic *q, double when)
{
	const struct group *g = q->flow->group;
	double held = g->opt.window ? g->opt.window / payload(g) : INFINITY;
	double pace = q->cc.pace, burst = q->in_flight ? 2 : INITIAL_WINDOW;

	if (g->opt.rate && !g->opt.fps)
		pace = fmin(pace, g->opt.rate / 8 / payload(g) / SEC);
	if (pace)
		q->credit = fmin(q->credit + pace * (when - q->credit_at),
				 burst + pace * GRANULARITY);
	q->credit_at = when;
	for (; q->credit >= 1 && q->in_flight + 1 <= fmin(q->cc.window, held); q->credit--) {
		q->limited = held <= q->cc.window || pace < q->cc.pace ||
			     (transfer_offered(q->flow, when) - q->flow->total_sent) / payload(g) +
			     q->in_flight < q->cc.window / 2;
		if (!send_data(q, when))
			break;
	}
	q->credit = fmin(q->credit, pace ? burst : INITIAL_WINDOW);
}

static void serve(struct quic *q, double when)
{
	if (!q->answered && when >= q->hello_at) {
		frame_send(q->flow, FORTH, q->flow->group->opt.size.max, HANDSHAKE);
		q->hello_at = when + ldexp(FIRST_TIMEOUT, q->hellos++);
	}
	if (when >= q->ack_at)
		send_ack(q);
	if (!q->established)
		return;
	find_losses(q, when);
	probe_if_silent(q, when);
	send_window(q, when);
	if (q->flow->completed && !q->in_flight)
		quic_close(q->flow);
}

/* Returns when to call again. */
double quic_serve(double when)
{
	struct quic **link = &connections;

	while (*link) {
		if ((*link)->closed) {
			*link = (*link)->next;
		} else {
			serve(*link, when);
			link = &(*link)->next;
		}
	}
	return connections ? (floor(when / GRANULARITY) + 1) * GRANULARITY : INFINITY;
}
