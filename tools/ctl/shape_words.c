// SPDX-License-Identifier: GPL-2.0
/* The grammar that "shape" and "follow" share: a device, rates, and pdrr's words.
 *
 * Those are for both directions, but for the ones between "up:" or "down:" and the next
 * rate.  A direction's own words are read after the common ones, and so override them.
 */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "rate.h"
#include "shape.h"

#define BOTH	DIRECTIONS

struct word_list {
	char **of;
	int count;
	bool mq;
};

int find_direction(const char *typed)
{
	for (int direction = UP; direction < DIRECTIONS; direction++)
		if (same_word(typed, direction_names[direction]))
			return direction;
	return -1;
}

/* The direction that a word such as "up:" names, or -1. */
static int find_heading(const char *typed)
{
	const char *colon = strchr(typed, ':');
	int direction = colon ? find_direction(textf("%.*s", (int)(colon - typed), typed).s) : -1;

	if (direction >= 0 && !same_word(colon, ":"))
		errx(EXIT_USAGE, "\"%s\": write a space after the colon", printable(typed).s);
	return direction;
}

const char *take_device_name(char ***word)
{
	if (**word && (*word)[1] && !strcmp(**word, "dev") && !if_nametoindex("dev"))
		(*word)++;
	return **word ? *(*word)++ : NULL;
}

static bool takes_rate(const char *typed)
{
	for (int attr = FIRST_SETTING; attr <= TCA_PDRR_MAX; attr++)
		if (same_word(typed, settings[attr].key))
			return settings[attr].unit == PDRR_UNIT_RATE ||
			       settings[attr].unit == PDRR_UNIT_RATE_OR_SHARE;
	return false;
}

static void take_word(struct word_list *list, char ***word)
{
	char *key = *(*word)++;

	if (same_word(key, "mq") || same_word(key, "pdrr_mq")) {
		list->mq = true;
		return;
	}
	list->of[list->count++] = key;
	if (takes_rate(key) && **word && !same_word((*word)[1] ?: "", "%"))
		list->of[list->count++] = need(strdup(rate_for_tc(key, take_rate(word).s).s));
}

static void parse_words(struct request *request, const struct word_list *list)
{
	if (parse_request(request, PDRR_SCOPE_QDISC, list->count, list->of))
		exit(EXIT_USAGE);
	if (request->set.of[TCA_PDRR_BANDWIDTH].present)
		errx(EXIT_USAGE, "each direction has its own bandwidth: %s",
		     "write \"up\" or \"down\" before a rate");
}

static void parse_lists(struct shape *shape, const struct word_list *lists)
{
	struct request common;

	parse_words(&common, &lists[BOTH]);
	for (int direction = UP; direction < DIRECTIONS; direction++) {
		const struct word_list *own = &lists[direction];
		struct word_list all = lists[BOTH];

		shape->mq[direction] = all.mq || own->mq;
		shape->words[direction] = common;
		for (int i = 0; i < own->count; i++)
			all.of[all.count++] = own->of[i];
		if (own->count)
			parse_words(&shape->words[direction], &all);
		if ((own->count || own->mq) && !shape->rate[direction].present)
			errx(EXIT_USAGE, "\"%s:\" is for a direction that has no rate",
			     direction_names[direction]);
	}
}

/* *word is the direction's name. */
static void take_direction(struct shape *shape, const struct grammar *grammar, char ***word)
{
	int direction = find_direction(*(*word)++);
	const char *name = direction_names[direction];

	if (shape->rate[direction].present)
		errx(EXIT_USAGE, "\"%s\" is given twice; for words of its own write \"%s:\"", name,
		     name);
	shape->rate[direction].present = true;
	grammar->set_rate(shape, direction,
			  **word && find_direction(**word) < 0 ? take_rate(word).s : "");
}

void shape_parse(struct shape *shape, const struct grammar *grammar, int argc, char **word)
{
	struct word_list lists[BOTH + 1] = {}, *list = &lists[BOTH];

	shape->dev = take_device_name(&word);
	if (!shape->dev || find_direction(shape->dev) >= 0)
		errx(EXIT_USAGE, "name the device first, as in: %s", grammar->example);
	for (size_t i = 0; i < ARRAY_SIZE(lists); i++)
		lists[i].of = need(calloc(argc, sizeof(*lists[i].of)));

	while (*word) {
		int heading = find_heading(*word);

		if (heading >= 0) {
			list = &lists[heading];
			if (!*++word || is_number_or_unit(*word))
				errx(EXIT_USAGE, "\"%s\" needs words; a rate takes no colon: %s",
				     word[-1], grammar->example);
		} else if (find_direction(*word) >= 0) {
			take_direction(shape, grammar, &word);
			list = &lists[BOTH];
		} else if (!grammar->take_phrase || !grammar->take_phrase(shape, &word)) {
			take_word(list, &word);
		}
	}
	parse_lists(shape, lists);
	for (size_t i = 0; i < ARRAY_SIZE(lists); i++)
		free(lists[i].of);
}
