// SPDX-License-Identifier: GPL-2.0
/* Linked into pdrrctl with --wrap, so that a command prints what it would set, and ends. */
#include <stdio.h>
#include <stdlib.h>

#include "../../lib/text.h"
#include "../../tools/ctl/follow/follow.h"

typeof(parse_plan) __real_parse_plan;

static void print_plan(const struct shape *shape, const struct range *ranges)
{
	for (int dir = UP; dir < DIRECTIONS; dir++) {
		__u64 rate = ranges ? ranges[dir].max : shape->rate[dir].n;

		if (!shape->rate[dir].present)
			continue;
		printf("%s %s ", shape->dev, direction_names[dir]);
		if (ranges)
			printf("%s-", format_exact(PDRR_UNIT_RATE, ranges[dir].min).s);
		printf("%s %s", format_exact(PDRR_UNIT_RATE, rate).s, shape->mq[dir] ? "mq " : "");
		text_options(stdout, &shape->words[dir].set, PDRR_SCOPE_CLASS);
		putchar('\n');
	}
	fputs(shape->tc_lines ?: "", stdout);
	exit(EXIT_SUCCESS);
}

int __wrap_shape_apply(const struct shape *shape)
{
	print_plan(shape, NULL);
	return 0;
}

void __wrap_parse_plan(struct plan *plan, int argc, char **argv)
{
	__real_parse_plan(plan, argc, argv);
	print_plan(&plan->shape, plan->range);
}
