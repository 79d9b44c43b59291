// SPDX-License-Identifier: GPL-2.0
/* A sample in Prometheus's text format, which wants base units in the names and
 * each metric's lines together.  Classes have metrics of their own, so that a
 * sum over a metric counts no packet twice.
 */
#include <stdio.h>
#include <string.h>

#include "pdrrstat.h"

static const char *unit_suffix(const struct statistic *statistic)
{
	switch (statistic->unit) {
	case PDRR_UNIT_RATE:
		return "_bytes_per_second";
	case PDRR_UNIT_TIME:
		return "_seconds";
	case PDRR_UNIT_SHARE:
		return "_ratio";
	case PDRR_UNIT_BYTES:
		return strstr(statistic->key, "_bytes") ? "" : "_bytes";
	default:
		return "";
	}
}

static struct text number(enum pdrr_unit unit, __u64 value)
{
	if (unit == PDRR_UNIT_TIME)
		return textf("%llu.%06llu", value / PDRR_SECOND, value % PDRR_SECOND);
	return format_plain(unit == PDRR_UNIT_BOOL ? PDRR_UNIT_COUNT : unit, value);
}

static void report_metric(const struct sample *sample, int index, bool classes)
{
	const struct statistic *statistic = statistic_at(index);
	struct text name = textf("pdrr_%s%s%s%s", classes ? "class_" : "", statistic->key,
				 unit_suffix(statistic), statistic->counter ? "_total" : "");
	bool announced = false;

	for (size_t i = 0; i < sample->count; i++) {
		const struct entry *entry = &sample->entries[i];

		if (entry->is_class != classes || is_unclassified(entry) ||
		    !entry->of[index].present)
			continue;
		if (!announced)
			printf("# HELP %s %s.\n# TYPE %s %s\n", name.s, statistic->meaning,
			       name.s, statistic->counter ? "counter" : "gauge");
		announced = true;
		printf("%s{dev=", name.s);
		print_quoted(entry->dev);
		printf(",handle=\"%s\",parent=\"%s\"} %s\n", format_handle(entry->handle).s,
		       format_handle(entry->parent).s,
		       number(statistic->unit, entry->of[index].n).s);
	}
}

void report_prometheus(const struct sample *sample)
{
	for (int index = FIRST_STATISTIC; index < STATISTIC_COUNT; index++) {
		if (!statistic_at(index)->key)
			continue;
		report_metric(sample, index, false);
		report_metric(sample, index, true);
	}
}
