// SPDX-License-Identifier: GPL-2.0
/* The command line: defaults, then groups that each begin with "NAME:". */
#include <stddef.h>

#include "traffic.h"

enum type { FLAG, TEXT, NUMBER, RANGE, TIME, RATE };

#define WORD(field, type)	{ #field, type, offsetof(struct options, field), 1 }
#define KIND(name, value)	{ name, FLAG, offsetof(struct options, kind), value }

static const struct word {
	const char *name;
	enum type type;
	size_t offset;
	int value;
} words[] = {
	KIND("udp", UDP), KIND("tcp", TCP), KIND("syn", SYN), KIND("ack", ACK),
	KIND("quic", QUIC), KIND("gcc", GCC),
	WORD(fps, NUMBER), WORD(keyframes, TIME), WORD(parallel, NUMBER), WORD(window, NUMBER),
	WORD(time, TIME), WORD(drain, TIME), WORD(seed, NUMBER),
	WORD(step, TIME), WORD(series, TEXT), WORD(each, FLAG),
	WORD(warmup, TIME), WORD(until, TIME),
	WORD(flows, NUMBER), WORD(fresh, FLAG), WORD(start, TIME),
	WORD(stop, TIME), WORD(stagger, TIME), WORD(scatter, TIME), WORD(arrivals, NUMBER),
	WORD(duration, TIME), WORD(packets, NUMBER), WORD(bytes, NUMBER),
	WORD(size, RANGE), WORD(rate, RATE), WORD(pps, NUMBER),
	WORD(burst, NUMBER), WORD(poisson, FLAG), WORD(inphase, FLAG),
	WORD(on, TIME), WORD(off, TIME), WORD(periodic, FLAG),
	WORD(ipv6, FLAG), WORD(src, RANGE), WORD(dst, RANGE),
	WORD(from, TEXT), WORD(to, TEXT), WORD(port, NUMBER),
	WORD(sport, NUMBER), WORD(tos, NUMBER), WORD(ecn, FLAG), WORD(cc, TEXT),
	WORD(socket, FLAG), WORD(gso, NUMBER), WORD(encap, TEXT),
	WORD(inject, FLAG), WORD(priority, NUMBER), WORD(mark, NUMBER),
	WORD(reverse, FLAG), WORD(tx, TEXT), WORD(rx, TEXT),
	WORD(dev, TEXT), WORD(rxdev, TEXT), WORD(lazy, FLAG),
	{ }
};

static const struct unit {
	enum type type;
	const char *name;
	double scale;
} units[] = {
	{ NUMBER, "", 1 }, { NUMBER, "k", 1e3 }, { NUMBER, "m", 1e6 },
	{ TIME, "", SEC }, { TIME, "s", SEC }, { TIME, "ms", MSEC }, { TIME, "us", 1e3 },
	{ RATE, "bit", 1 }, { RATE, "kbit", 1e3 }, { RATE, "mbit", 1e6 }, { RATE, "gbit", 1e9 },
	{ }
};

struct options run = {
	.time = 3 * SEC, .drain = 300 * MSEC, .step = 100 * MSEC, .seed = 1,
	.flows = 1, .burst = 1, .parallel = 1,
	.keyframes = 3 * SEC, .port = 5000, .src = { 1, 1 }, .dst = { 1, 1 },
	.cc = "cubic", .rxdev = "eth0",
};

struct group *groups;

static double quantity(const char *name, const char *text, enum type type)
{
	const struct unit *unit;
	char *end;
	double value = strtod(text, &end);

	for (unit = units; unit->name && end != text && value >= 0; unit++)
		if (unit->type == type && !strcasecmp(end, unit->name))
			return value * unit->scale;
	errx(2, "%s: cannot read \"%s\"", name, text);
}

static void parse_word(struct options *opt, char *text)
{
	const char *name = strsep(&text, "=");
	const struct word *word = words;
	struct range *range;
	void *field;

	while (word->name && strcmp(word->name, name))
		word++;
	if (!word->name)
		errx(2, "unknown word \"%s\"; see docs/testing.md", name);
	if (word->type == FLAG ? !!text : !text)
		errx(2, "%s %s value", name, text ? "takes no" : "needs a");

	field = (char *)opt + word->offset;
	switch (word->type) {
	case FLAG:
		*(int *)field = word->value;
		break;
	case TEXT:
		*(const char **)field = text;
		break;
	case RANGE:
		range = field;
		range->min = quantity(name, strsep(&text, "-"), NUMBER);
		range->max = text ? quantity(name, text, NUMBER) : range->min;
		if (range->max < range->min)
			errx(2, "%s: the range runs backwards", name);
		break;
	default:
		*(double *)field = quantity(name, text, word->type);
	}
}

static void complete_size(struct group *g)
{
	static const unsigned int usual[] = { [UDP] = 1500, [GCC] = 1200, [QUIC] = 1280 };
	struct options *opt = &g->opt;
	unsigned int least = ip_header_size(g) + (has_tcp_header(opt) ? 20 : 16);

	if (!opt->size.max) {
		opt->size.max = has_tcp_header(opt) ? least : usual[opt->kind];
		opt->size.min = opt->size.max;
	}
	if (opt->size.min < least || opt->size.max * fmax(opt->gso, 1) > PACKET_MAX)
		errx(2, "%s: sizes run from %u to %u", g->name, least, PACKET_MAX);
}

static void complete_pace(struct group *g)
{
	struct options *opt = &g->opt;

	if (opt->kind == GCC)
		opt->fps = opt->fps ?: 30;
	if (!is_connection(opt) && !opt->rate == !opt->pps)
		errx(2, "%s: give either rate or pps", g->name);
	if (opt->fps && (!is_connection(opt) || !opt->rate || opt->bytes))
		errx(2, "%s: frames need tcp, quic or gcc, a rate, and no bytes", g->name);
}

static void complete(struct group *g)
{
	struct options *opt = &g->opt;
	bool swap = opt->reverse && !is_connection(opt);

	opt->socket |= opt->gso || opt->kind == TCP;
	opt->inject |= opt->encap || opt->priority || opt->mark;
	opt->stop = opt->stop ? fmin(opt->stop, run.time) : run.time;
	opt->until = opt->until ?: run.time;
	opt->tx = opt->tx ?: opt->inject ? "router" : swap ? "receiver" : "sender";
	opt->rx = opt->rx ?: swap ? "sender" : "receiver";
	opt->dev = opt->dev ?: !opt->inject ? "eth0" : swap ? "lan" : "wan";
	if (opt->flows < 1 || opt->burst < 1 || opt->parallel < 1 || opt->warmup >= opt->until)
		errx(2, "%s: there is nothing to measure", g->name);
	if (opt->socket && (opt->fresh || opt->encap || (opt->kind != UDP && opt->kind != TCP)))
		errx(2, "%s: a socket cannot send such packets", g->name);
	if (opt->kind != TCP && is_connection(opt) && (opt->fresh || opt->inject))
		errx(2, "%s: such packets could not be answered", g->name);
	complete_pace(g);
	if (opt->kind != TCP) {
		complete_size(g);
		opt->tos = (int)opt->tos | (opt->ecn ? 2 : 0);
	}
	find_addresses(g);
}

void parse_options(char **argv)
{
	struct group **tail = &groups, *g;
	struct options *opt = &run;

	for (; *argv; argv++) {
		size_t len = strlen(*argv);

		if (strchr(*argv, '=') || len < 2 || (*argv)[len - 1] != ':') {
			parse_word(opt, *argv);
			continue;
		}
		g = must_alloc(calloc(1, sizeof(*g)));
		g->name = strsep(argv, ":");
		run.port++;
		g->opt = run;
		opt = &g->opt;
		*tail = g;
		tail = &g->next;
	}
	if (!groups || !run.step)
		errx(2, "usage: traffic [WORD...] NAME: WORD... [NAME: WORD...]...");
	for (g = groups; g; g = g->next)
		complete(g);
}
