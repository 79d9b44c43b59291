// SPDX-License-Identifier: GPL-2.0
/* One interval of a qdisc or class, as a row of the table or a line of JSON. */
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <netinet/in.h>

#include "../../lib/state.h"
#include "pdrrstat.h"

#define WIDTH		80
#define LABEL_WIDTH	18
#define STATE_WIDTH	10
#define FLOW_INDENT	12

/* A counter is shown as its growth in a second. */
static const struct column {
	const char *title;
	int width, index;
	bool wide;
} columns[] = {
	{ "rate",	5, SENT_BYTES, false },
	{ "fair",	5, TCA_PDRR_STATS_FAIR_RATE, false },
	{ "/flow",	5, TCA_PDRR_STATS_FLOW_FAIR_RATE, false },
	{ "prio",	4, TCA_PDRR_STATS_PRIORITY_LOAD, false },
	{ "flows",	5, TCA_PDRR_STATS_PROTECTED_FLOWS, false },
	{ "delay",	5, TCA_PDRR_STATS_BULK_DELAY, false },
	{ "peak",	5, TCA_PDRR_STATS_PEAK_DELAY, false },
	{ "drop",	4, DROPPED_PACKETS, false },
	{ "mark",	4, TCA_PDRR_STATS_ECN_MARKS, false },
	{ "prio_dly",	8, TCA_PDRR_STATS_PRIORITY_DELAY, true },
	{ "floors",	6, TCA_PDRR_STATS_FLOOR_FLOWS, true },
	{ "queued",	6, TCA_PDRR_STATS_BACKLOGGED_FLOWS, true },
	{ "admit",	5, TCA_PDRR_STATS_ADMITTED_FLOWS, true },
	{ "defer",	5, TCA_PDRR_STATS_DEFERRED_PACKETS, true },
	{ "refuse",	6, TCA_PDRR_STATS_REFUSED_PACKETS, true },
};

static const struct {
	int index;
	const char *text;
} reasons[] = {
	{ TCA_PDRR_STATS_SHUT_BY_LOAD, "the admitted flows have reached max_priority_load" },
	{ TCA_PDRR_STATS_SHUT_BY_FAIR_RATE, "the fair rate is under min_fair_rate" },
	{ TCA_PDRR_STATS_SHUT_BY_NEW_FLOWS, "too many flows are opening" },
};

static const char *const protocols[] = {
	[IPPROTO_ICMP] = "icmp", [IPPROTO_TCP] = "tcp", [IPPROTO_UDP] = "udp",
	[IPPROTO_GRE] = "gre", [IPPROTO_ESP] = "esp", [IPPROTO_ICMPV6] = "icmpv6",
	[IPPROTO_SCTP] = "sctp",
};

static enum state state(const struct delta *delta)
{
	return state_of(delta->now->of, (struct activity){
		.busy		= per_second(delta, SENT_BYTES) ||
				  delta->now->of[BACKLOG_PACKETS].n,
		.signalled	= per_second(delta, TCA_PDRR_STATS_DROP_AQM) ||
				  per_second(delta, TCA_PDRR_STATS_ECN_MARKS),
		.refused	= per_second(delta, TCA_PDRR_STATS_REFUSED_PACKETS),
	});
}

static struct text cell(const struct delta *delta, int index)
{
	const struct statistic *statistic = statistic_at(index);

	if (!delta->now->of[index].present)
		return textf("-");
	if (!statistic->counter)
		return format_brief(statistic->unit, delta->now->of[index].n);
	return format_brief(statistic->unit == PDRR_UNIT_BYTES ? PDRR_UNIT_RATE : statistic->unit,
			    per_second(delta, index));
}

/* The heading if there is no @delta.  A label that is too long has a line of its own. */
static void print_row(const char *label, const char *state, const struct delta *delta, bool wide)
{
	if (printf("%-*s", LABEL_WIDTH, label) > LABEL_WIDTH && !wide)
		printf("\n%*s", LABEL_WIDTH, "");
	printf(" %-*s", STATE_WIDTH, state);
	for (const struct column *c = columns; c < columns + ARRAY_SIZE(columns); c++)
		if (wide || !c->wide)
			printf(" %*s", c->width, delta ? cell(delta, c->index).s : c->title);
	putchar('\n');
}

void report_heading(const struct selection *selection)
{
	print_row("link", "state", NULL, selection->wide);
}

static struct text endpoint(const struct flow *flow, int address, int port)
{
	struct text host = flow->of[address].present ? flow_label(flow, address) : textf("-");

	if (!flow->of[port].present)
		return host;
	return textf(flow->of[address].n == AF_INET6 ? "[%s]:%llu" : "%s:%llu", host.s,
		     flow->of[port].n);
}

static void add_wrapped(int *column, struct text item)
{
	if (*column + 1 + strlen(item.s) > WIDTH)
		*column = printf("\n%*s", FLOW_INDENT, "") - 1;
	*column += printf(" %s", item.s);
}

static void report_flow(const struct flow *flow)
{
	__u64 protocol = flow->of[TCA_PDRR_FLOW_PROTOCOL].n;
	const char *name = protocol < ARRAY_SIZE(protocols) ? protocols[protocol] : NULL;
	int column = printf("  flow %5s",
			    format_brief(PDRR_UNIT_RATE, flow->of[TCA_PDRR_FLOW_RATE].n).s);

	if (flow->of[TCA_PDRR_FLOW_PROTOCOL].present)
		add_wrapped(&column, name ? textf("%s", name) : textf("protocol %llu", protocol));
	add_wrapped(&column, endpoint(flow, TCA_PDRR_FLOW_SRC, TCA_PDRR_FLOW_SPORT));
	add_wrapped(&column,
		    textf("> %s", endpoint(flow, TCA_PDRR_FLOW_DST, TCA_PDRR_FLOW_DPORT).s));
	add_wrapped(&column, textf("backlog %llu", flow->of[TCA_PDRR_FLOW_BACKLOG].n));
	if (flow->of[TCA_PDRR_FLOW_CLASSID].present)
		add_wrapped(&column, textf("class %s", flow_label(flow, TCA_PDRR_FLOW_CLASSID).s));
	putchar('\n');
}

/* A default qdisc has no handle, so its parent's is shown. */
static struct text label(const struct entry *entry)
{
	if (entry->is_class)
		return textf("  %s", format_class(TC_H_MIN(entry->handle), entry->name).s);
	if (entry->direction)
		return textf("%s %s", entry->link, entry->direction);
	return textf("%s %s", entry->dev, format_handle(entry->handle ?: entry->parent).s);
}

void report_text(const struct delta *delta, const struct selection *selection)
{
	struct stats stats;

	print_row(label(delta->now).s,
		  delta->restarted ? "restarted" : state_names[state(delta)].brief, delta,
		  selection->wide);
	for (size_t i = 0; state(delta) == OVERLOADED && i < ARRAY_SIZE(reasons); i++)
		if (delta->now->of[reasons[i].index].n)
			printf("%*s (%s)\n", LABEL_WIDTH, "", reasons[i].text);
	decode_stats(&stats, selection->flows ? delta->now->xstats : NULL);
	for (unsigned int i = 0; i < stats.flow_count; i++)
		report_flow(&stats.flows[i]);
}

void report_json(const struct delta *delta)
{
	const struct entry *entry = delta->now;
	struct timespec now;
	struct stats stats;

	clock_gettime(CLOCK_REALTIME, &now);
	json_open(NULL, '{');
	json_literal("time", textf("%llu", now.tv_sec * PDRR_SECOND + now.tv_nsec / 1000).s);
	json_literal("interval", textf("%llu", delta->interval_us).s);
	json_string("dev", entry->dev);
	if (entry->direction) {
		json_string("link", entry->link);
		json_string("direction", entry->direction);
	}
	json_string("type", is_unclassified(entry) ? "unclassified" :
			    entry->is_class ? "class" : "qdisc");
	json_string("handle", format_handle(entry->handle).s);
	json_string("parent", format_handle(entry->parent).s);
	json_string("state", state_names[state(delta)].json);
	json_literal("restarted", format_plain(PDRR_UNIT_BOOL, delta->restarted).s);
	json_literal("throughput", textf("%.0f", per_second(delta, SENT_BYTES)).s);
	json_literal("packet_rate", textf("%.2f", per_second(delta, SENT_PACKETS)).s);
	json_literal("drop_rate", textf("%.2f", per_second(delta, DROPPED_PACKETS)).s);
	for (int index = SENT_BYTES; index < STATISTIC_COUNT; index++)
		if (entry->of[index].present)
			json_literal(statistic_at(index)->key, textf("%llu", entry->of[index].n).s);
	decode_stats(&stats, entry->xstats);
	memcpy(stats.of, entry->of, sizeof(stats.of));
	json_stats(&stats);
	json_close('}');
}
