// SPDX-License-Identifier: GPL-2.0
/* The usage text, made from the tables.  The shell completion reads it. */
#include <stdio.h>
#include <string.h>

#include "parse.h"

#define WIDTH	79
#define INDENT	10

static const char *const placeholders[] = {
	[PDRR_UNIT_COUNT]		= "N",
	[PDRR_UNIT_SIGNED]		= "N | raw",
	[PDRR_UNIT_BYTES]		= "BYTES",
	[PDRR_UNIT_TIME]		= "TIME",
	[PDRR_UNIT_RATE]		= "RATE",
	[PDRR_UNIT_RATE_OR_SHARE]	= "RATE|N%",
	[PDRR_UNIT_SHARE]		= "N%",
	[PDRR_UNIT_RATIO]		= "N",
	[PDRR_UNIT_MINOR]		= "MINOR",
	[PDRR_UNIT_DSCP]		= "LIST",
};

/* The values of a setting, as alternatives. */
struct text value_syntax(int attr)
{
	const struct setting *setting = &settings[attr];
	struct text syntax = {};

	for (const char *const *name = choices[attr].names; *name; name++)
		text_append(&syntax, " | ", *name);
	if (syntax.s[0])
		return syntax;

	if (attr == TCA_PDRR_LIMIT)
		syntax = textf("PACKETS");
	else if (setting->unit == PDRR_UNIT_RATIO && setting->most == PDRR_ONE)
		syntax = textf("P");
	else
		syntax = textf("%s", placeholders[setting->unit]);
	if (setting->zero || attr == TCA_PDRR_WEIGHT)
		text_append(&syntax, " | ", zero_words[setting->zero] ?: "auto");
	return syntax;
}

static void begin(int *column, const char *heading)
{
	*column = fprintf(stderr, "\n%-*s", INDENT - 1, heading) - 1;
}

static void add(int *column, const char *item)
{
	if (*column + 1 + strlen(item) > WIDTH)
		begin(column, "");
	*column += fprintf(stderr, " %s", item);
}

static void add_settings(int *column, enum pdrr_scope scope, int first, int last)
{
	for (int attr = first; attr <= last; attr++) {
		if (!(settings[attr].scope & scope))
			continue;
		if (attr == TCA_PDRR_CURVE1_MIN)
			add(column, "[ curve 1|2|3 min BYTES max BYTES probability P | auto ]...");
		else if (choices[attr].bare)
			add(column, textf("[ %s ]", value_syntax(attr).s).s);
		else if (!is_curve(attr))
			add(column, textf("[ %s %s ]", settings[attr].key, value_syntax(attr).s).s);
	}
}

void print_help(enum pdrr_scope scope)
{
	int column = fprintf(stderr, "Usage: ... pdrr [ reset ]");

	add_settings(&column, scope, FIRST_SETTING, TCA_PDRR_METER - 1);
	if (scope == PDRR_SCOPE_QDISC)
		add(&column, "[ LINK ]...");
	add(&column, "[ METER ] POLICY");

	begin(&column, "POLICY :=");
	add_settings(&column, scope, TCA_PDRR_QUANTUM, TCA_PDRR_MAX);
	add(&column, "[ RTT ]");
	begin(&column, "METER  :=");
	add_settings(&column, scope, TCA_PDRR_METER, TCA_PDRR_QUANTUM - 1);

	begin(&column, "RTT    :=");
	for (const struct rtt_preset *rtt = rtt_presets; rtt->name; rtt++)
		add(&column, textf("%s%s", rtt->name, rtt[1].name ? " |" : "").s);
	if (scope == PDRR_SCOPE_QDISC) {
		begin(&column, "LINK   :=");
		for (const struct link_preset *link = link_presets; link->name; link++)
			add(&column, textf("%s%s", link->name, link[1].name ? " |" : "").s);
	} else {
		fputs("\nAny POLICY setting may be \"inherit\", as in \"ecn inherit\".", stderr);
	}
	fputs("\nSee tc-pdrr(8).\n", stderr);
}
