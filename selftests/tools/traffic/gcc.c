// SPDX-License-Identifier: GPL-2.0
/* Adaptive video, after Google congestion control: a call's picture, or a cloud game.
 *
 * A frame leaves at once.  The receiver's reports tell the sender what had arrived when
 * they were sent.  It slows down when the frames' delay rises, well before an AQM signals.
 */
#include "traffic.h"

#define FEEDBACK_INTERVAL	(50 * MSEC)
#define FEEDBACK_PAYLOAD	60
#define KEYFRAME_SIZE		4	/* in other frames */
#define SIZE_SPREAD		0.25
#define TREND_FRAMES		20
#define TREND_SMOOTHING		0.9
/* Of delay in time: WebRTC's first threshold of 12.5, over its gain of 240 */
#define TREND_LIMIT		0.052
#define RATE_WINDOW		(500 * MSEC)
#define CUT_INTERVAL		(300 * MSEC)
#define BACKOFF			0.85
#define GROWTH			1.08	/* in a second */
#define MOST_LOSS		0.1
#define LEAST_PART		0.05	/* of the full rate */

struct picture {
	double made, arrived;	/* the second is of its latest packet */
	double smoothed;	/* the delay up to this frame */
	unsigned int packets, received, size;
};

struct gcc {
	struct picture *frames;
	__u32 count;
	__u32 judged;		/* frames that reports have covered */
	double rate, next_frame, next_feedback, updated, cut;
};

void gcc_open(struct group *g)
{
	capture_open(g);
	frame_open(g);
	for (struct flow *f = g->flows; f < g->flows + g->count; f++) {
		f->gcc = must_alloc(calloc(1, sizeof(*f->gcc)));
		f->next += g->opt.inphase ? 0 : uniform() * SEC / g->opt.fps;
		f->gcc->rate = g->opt.rate;
		f->gcc->next_frame = f->next;
		f->gcc->next_feedback = f->next + FEEDBACK_INTERVAL;
		f->gcc->updated = f->next;
	}
}

static void send_frame(struct flow *f)
{
	struct group *g = f->group;
	struct gcc *v = f->gcc;
	unsigned int period = g->opt.keyframes * g->opt.fps / SEC;
	double bytes = v->rate / 8 / g->opt.fps * (1 + SIZE_SPREAD * (2 * uniform() - 1));
	struct picture *frame;

	if (period)
		bytes *= (v->count % period ? 1.0 : KEYFRAME_SIZE) * period /
			 (period + KEYFRAME_SIZE - 1);
	v->frames = make_room(v->frames, v->count, sizeof(*frame));
	frame = &v->frames[v->count];
	*frame = (struct picture){ .made = last_now(), .packets = ceil(bytes / g->opt.size.max) };
	frame->size = fmax(bytes / frame->packets, ip_header_size(g) + FEEDBACK_PAYLOAD);
	for (unsigned int i = 0; i < frame->packets; i++) {
		frame_send(f, data_way(&g->opt), frame->size, v->count);
		count_sent(f);
	}
	g->frames += in_window(g, frame->made);
	v->count++;
}

void gcc_event(struct flow *f)
{
	const struct group *g = f->group;
	struct gcc *v = f->gcc;

	if (v->next_frame <= v->next_feedback) {
		send_frame(f);
		v->next_frame += SEC / g->opt.fps;
	} else {
		frame_send(f, !data_way(&g->opt), ip_header_size(g) + FEEDBACK_PAYLOAD, 0);
		v->next_feedback += FEEDBACK_INTERVAL;
	}
	f->next = fmin(v->next_frame, v->next_feedback);
	if (f->next >= f->end)
		f->next = INFINITY;
}

/* A frame is judged once it is whole, or a later one has begun to arrive. */
static void judge_frames(struct gcc *v, double reported)
{
	__u32 end = v->judged;

	for (__u32 i = v->judged; i < v->count; i++)
		if (v->frames[i].received && v->frames[i].arrived <= reported)
			end = i + (v->frames[i].received == v->frames[i].packets);
	for (; v->judged < end; v->judged++) {
		struct picture *frame = &v->frames[v->judged];
		double delay = frame->received ? frame->arrived - frame->made : 0;
		double before = v->judged ? frame[-1].smoothed : delay;

		frame->smoothed = !delay ? before :
				  TREND_SMOOTHING * before + (1 - TREND_SMOOTHING) * delay;
	}
}

/* The slope of the delay over the latest frames, by least squares */
static double trend(const struct gcc *v)
{
	const struct picture *first = &v->frames[v->judged - TREND_FRAMES];
	double x = 0, y = 0, xx = 0, xy = 0;

	for (const struct picture *frame = first; frame < first + TREND_FRAMES; frame++) {
		double time = frame->made - first->made;

		x += time;
		y += frame->smoothed;
		xx += time * time;
		xy += time * frame->smoothed;
	}
	return (TREND_FRAMES * xy - x * y) / (TREND_FRAMES * xx - x * x);
}

/* Over the latest frames: returns the rate that arrived, and gives the part that did not. */
static double arrived_rate(const struct gcc *v, double reported, double *loss)
{
	double bytes = 0, sent = 0, received = 0;

	for (__u32 i = v->judged; i--;) {
		const struct picture *frame = &v->frames[i];

		if (frame->received && frame->arrived < reported - RATE_WINDOW)
			break;
		bytes += frame->received * frame->size;
		sent += frame->packets;
		received += frame->received;
	}
	*loss = sent ? 1 - received / sent : 0;
	return 8 * bytes * SEC / RATE_WINDOW;
}

static void adapt(struct gcc *v, double most, double reported, double when)
{
	double slope, loss, arrived;

	judge_frames(v, reported);
	if (v->judged < TREND_FRAMES || reported - v->frames[0].made < RATE_WINDOW)
		return;
	slope = trend(v);
	arrived = arrived_rate(v, reported, &loss);
	if (slope > TREND_LIMIT || loss > MOST_LOSS) {
		if (when - v->cut >= CUT_INTERVAL) {
			v->rate = fmin(slope > TREND_LIMIT ? BACKOFF * arrived : INFINITY,
				       loss > MOST_LOSS ? v->rate * (1 - loss / 2) : v->rate);
			v->cut = when;
		}
	} else if (slope > -TREND_LIMIT) {
		v->rate *= pow(GROWTH, fmin(when - v->updated, SEC) / SEC);
	}
	v->rate = fmin(fmax(v->rate, LEAST_PART * most), most);
	v->updated = when;
}

void gcc_arrived(const struct packet *p, double when, __u8 tos)
{
	struct group *g = p->flow->group;
	struct gcc *v = p->flow->gcc;
	struct picture *frame;

	if (p->way != data_way(&g->opt)) {
		adapt(v, g->opt.rate, p->sent, when);
		return;
	}
	count_arrival(p, when, tos);
	frame = &v->frames[p->tag];
	frame->arrived = when;
	if (++frame->received == frame->packets && in_window(g, frame->made))
		add_sample(&g->frame_delays, when - frame->made);
}
