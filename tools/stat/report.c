// SPDX-License-Identifier: GPL-2.0
/* One interval of a qdisc or class, as a row of the table or a line of JSON. */
#include <limits.h>
#include <stdio.h>
#include <time.h>
#include <netinet/in.h>

#include "pdrrstat.h"

#define ROW_HEAD	"%-8s %-7s"

/* A counter is shown as its growth in a second. */
static const struct column {
	const char *title;
	int width, index;
} columns[] = {
	{ "throughput",	10, SENT_BYTES },
	{ "fair_rate",	9, TCA_PDRR_STATS_FAIR_RATE },
	{ "prio",	6, TCA_PDRR_STATS_PRIORITY_LOAD },
	{ "flows",	5, TCA_PDRR_STATS_PROTECTED_FLOWS },
	{ "queued",	6, TCA_PDRR_STATS_BACKLOGGED_FLOWS },
	{ "prio_dly",	8, TCA_PDRR_STATS_PRIORITY_DELAY },
	{ "bulk_dly",	8, TCA_PDRR_STATS_BULK_DELAY },
	{ "drop",	5, DROPPED_PACKETS },
	{ "mark",	5, TCA_PDRR_STATS_ECN_MARKS },
	{ "admit",	5, TCA_PDRR_STATS_ADMITTED_FLOWS },
	{ "defer",	5, TCA_PDRR_STATS_DEFERRED_PACKETS },
	{ "refuse",	6, TCA_PDRR_STATS_REFUSED_PACKETS },
};

static const char *const protocols[] = {
	[IPPROTO_ICMP] = "icmp", [IPPROTO_TCP] = "tcp", [IPPROTO_UDP] = "udp",
	[IPPROTO_GRE] = "gre", [IPPROTO_ESP] = "esp", [IPPROTO_ICMPV6] = "icmpv6",
	[IPPROTO_SCTP] = "sctp",
};

static bool is_false(const struct entry *entry, int index)
{
	return entry->of[index].present && !entry->of[index].n;
}

static const char *state(const struct delta *delta)
{
	if (is_false(delta->now, TCA_PDRR_STATS_ADMITTING))
		return "overloaded";
	if (!per_second(delta, SENT_BYTES) && !delta->now->of[BACKLOG_PACKETS].n)
		return "idle";
	if (!is_false(delta->now, TCA_PDRR_STATS_BOTTLENECK))
		return "full";
	return delta->now->is_class ? "room to spare" : "bottleneck is elsewhere";
}

static struct text cell(const struct delta *delta, int index)
{
	const struct value *value = &delta->now->of[index];
	double rate = per_second(delta, index);

	if (!value->present)
		return textf("-");
	if (!statistic_at(index)->counter)
		return format_rounded(statistic_at(index)->unit, value->n);
	if (statistic_at(index)->unit == PDRR_UNIT_BYTES && rate < (double)LLONG_MAX)
		return format_rounded(PDRR_UNIT_RATE, rate);
	/* One drop in a long interval must not read as none. */
	return textf(rate && rate < 1 ? "%.1g" : "%.0f", rate);
}

void report_heading(void)
{
	printf(ROW_HEAD, "dev", "handle");
	for (size_t i = 0; i < ARRAY_SIZE(columns); i++)
		printf(" %*s", columns[i].width, columns[i].title);
	puts("  state");
}

static struct text endpoint(const struct flow *flow, int address, int port)
{
	struct text host = flow->of[address].present ? flow_label(flow, address) : textf("-");

	if (!flow->of[port].present)
		return host;
	return textf(flow->of[address].n == AF_INET6 ? "[%s]:%llu" : "%s:%llu", host.s,
		     flow->of[port].n);
}

static void report_flow(const struct flow *flow)
{
	__u64 protocol = flow->of[TCA_PDRR_FLOW_PROTOCOL].n;
	const char *name = protocol < ARRAY_SIZE(protocols) ? protocols[protocol] : NULL;

	printf(ROW_HEAD " %*s", "", "flow", columns[0].width,
	       format_rounded(PDRR_UNIT_RATE, flow->of[TCA_PDRR_FLOW_RATE].n).s);
	if (flow->of[TCA_PDRR_FLOW_PROTOCOL].present)
		printf(" %s", name ?: textf("protocol %llu", protocol).s);
	printf(" %s > %s backlog %llu",
	       endpoint(flow, TCA_PDRR_FLOW_SRC, TCA_PDRR_FLOW_SPORT).s,
	       endpoint(flow, TCA_PDRR_FLOW_DST, TCA_PDRR_FLOW_DPORT).s,
	       flow->of[TCA_PDRR_FLOW_BACKLOG].n);
	if (flow->of[TCA_PDRR_FLOW_CLASSID].present)
		printf(" class %s", flow_label(flow, TCA_PDRR_FLOW_CLASSID).s);
	putchar('\n');
}

void report_text(const struct delta *delta, bool flows)
{
	const struct entry *entry = delta->now;
	struct stats stats;

	/* A default qdisc has no handle, so its parent's is shown. */
	printf(ROW_HEAD, entry->dev, format_handle(entry->handle ?: entry->parent).s);
	for (size_t i = 0; i < ARRAY_SIZE(columns); i++)
		printf(" %*s", columns[i].width, cell(delta, columns[i].index).s);
	printf("  %s%s\n", state(delta), delta->restarted ? " (counters restarted)" : "");

	decode_stats(&stats, flows ? entry->xstats : NULL);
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
	json_string("type", entry->is_class ? "class" : "qdisc");
	json_string("handle", format_handle(entry->handle).s);
	json_string("parent", format_handle(entry->parent).s);
	json_string("state", state(delta));
	json_literal("restarted", format_plain(PDRR_UNIT_BOOL, delta->restarted).s);
	json_literal("throughput", textf("%.0f", per_second(delta, SENT_BYTES)).s);
	json_literal("packet_rate", textf("%.2f", per_second(delta, SENT_PACKETS)).s);
	json_literal("drop_rate", textf("%.2f", per_second(delta, DROPPED_PACKETS)).s);
	for (int index = SENT_BYTES; index < STATISTIC_COUNT; index++)
		json_literal(statistic_at(index)->key, textf("%llu", entry->of[index].n).s);
	decode_stats(&stats, entry->xstats);
	json_stats(&stats);
	json_close('}');
}
