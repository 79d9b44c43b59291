// SPDX-License-Identifier: GPL-2.0
/* Settings and statistics as tc's text.  The settings can be pasted back, and
 * each statistic is a pair of its JSON key and its value.
 */
#include <string.h>

#include "text.h"

#define WIDTH	100

/* The many settings of meters and early droppers are shown only once they are changed. */
static bool is_hidden(int attr, __u64 value)
{
	return value == settings[attr].initial &&
	       ((attr >= TCA_PDRR_METER && attr <= TCA_PDRR_REMARK) ||
		(attr >= TCA_PDRR_CURVE1_MIN && attr <= TCA_PDRR_GRANULARITY_SCALE));
}

void text_options(FILE *f, const struct options *options, enum pdrr_scope scope)
{
	int curve = 0;

	for (int attr = FIRST_SETTING; attr <= TCA_PDRR_MAX; attr++) {
		const char *key = settings[attr].key, *word;
		__u64 value = options->of[attr].n;

		if (!options->of[attr].present ||
		    (scope == PDRR_SCOPE_QDISC && is_hidden(attr, value)))
			continue;
		if (is_curve(attr)) {
			if (curve != curve_of(attr))
				fprintf(f, "curve %d ", curve_of(attr));
			curve = curve_of(attr);
			key += CURVE_PREFIX;
		}

		word = value_word(attr, value);
		if (word && (choices[attr].bare || is_raw(attr, value)))
			fprintf(f, "%s ", word);
		else
			fprintf(f, "%s %s ", key,
				word ?: format_exact(settings[attr].unit, value).s);
	}
}

struct page {
	FILE *f;
	const char *newline;
	bool plain;		/* numbers as in JSON */
	bool wrap;		/* the next pair begins a line */
	int column;
};

static void print_pair(struct page *page, const char *key, const char *value)
{
	if (page->column + strlen(key) + strlen(value) + 2 > WIDTH)
		page->wrap = true;
	if (page->wrap) {
		fprintf(page->f, "%s ", page->column ? page->newline : "");
		page->column = 1;
		page->wrap = false;
	}
	page->column += fprintf(page->f, " %s %s", key, value);
}

static void print_number(struct page *page, const char *key, enum pdrr_unit unit,
			 struct value value)
{
	if (value.present)
		print_pair(page, key,
			   (page->plain ? format_plain : format_rounded)(unit, value.n).s);
}

static bool begins_group(int attr)
{
	switch (attr) {
	case TCA_PDRR_STATS_PRIORITY_BYTES:
	case TCA_PDRR_STATS_ACTIVE_FLOWS:
	case TCA_PDRR_STATS_ADMITTING:
	case TCA_PDRR_STATS_DROP_OVERLIMIT:
	case TCA_PDRR_STATS_GRANULARITY:
	case TCA_PDRR_STATS_PRIORITY_DELAY:
	case TCA_PDRR_STATS_GREEN_BYTES:
	case TCA_PDRR_STATS_PRECEDENCE1_PACKETS:
	case TCA_PDRR_STATS_PRECEDENCE1_DROPS:
	case TCA_PDRR_STATS_PRECEDENCE1_MARKS:
		return true;
	default:
		return false;
	}
}

static void print_flow(struct page *page, const struct flow *flow, unsigned int rank)
{
	page->wrap = true;
	print_pair(page, "top_flows", textf("%u", rank).s);
	for (int attr = TCA_PDRR_FLOW_SRC; attr <= TCA_PDRR_FLOW_MAX; attr++) {
		const struct statistic *field = &flow_fields[attr];
		struct text label;

		if (!flow->of[attr].present)
			continue;
		/* A flow keeps to one line, however long its addresses. */
		page->column = 1;
		label = flow_label(flow, attr);
		if (label.s[0])
			print_pair(page, field->key, label.s);
		else
			print_number(page, field->key, field->unit, flow->of[attr]);
	}
}

void text_stats(FILE *f, const struct stats *stats, const char *newline, bool plain)
{
	struct page page = { f, newline, plain, true, 0 };

	for (int attr = FIRST_STATISTIC; attr <= TCA_PDRR_STATS_MAX; attr++) {
		page.wrap |= begins_group(attr);
		print_number(&page, statistics[attr].key, statistics[attr].unit, stats->of[attr]);
	}
	page.wrap = true;
	for (int attr = FIRST_SETTING; attr <= TCA_PDRR_MAX; attr++)
		print_number(&page, settings[attr].key, unit_in_force(attr),
			     stats->in_force.of[attr]);
	for (unsigned int i = 0; i < stats->flow_count; i++)
		print_flow(&page, &stats->flows[i], i + 1);
}
