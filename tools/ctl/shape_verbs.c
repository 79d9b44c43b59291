// SPDX-License-Identifier: GPL-2.0
/* "pdrrctl shape", "redirect" and "stop": their words, and what they print. */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "../../lib/json.h"
#include "../../lib/link.h"
#include "../../lib/text.h"
#include "follower.h"
#include "shape.h"

#define EXAMPLE	"pdrrctl shape eth0 up 19mbit down 95mbit"

int shape_parse_words(struct shape *shape, int argc, char **argv)
{
	int words = 0;

	for (int i = 0; i < argc; i++) {
		if (same_word(argv[i], "mq") || same_word(argv[i], "pdrr_mq"))
			shape->mq = true;
		else
			argv[words++] = argv[i];
	}
	if (parse_request(&shape->words, PDRR_SCOPE_QDISC, words, argv))
		return -1;
	if (!shape->words.set.of[TCA_PDRR_BANDWIDTH].present)
		return 0;
	warnx("each direction has its own bandwidth: write \"up\" or \"down\" before a rate");
	return -1;
}

int find_direction(const char *typed)
{
	for (int direction = UP; direction < DIRECTIONS; direction++)
		if (same_word(typed, direction_names[direction]))
			return direction;
	return -1;
}

/* argv[0] names the direction. */
static int parse_rate(struct value *rate, char **argv)
{
	if (rate->present)
		errx(EXIT_USAGE, "\"%s\" is given twice", argv[0]);
	if (!argv[1] || find_direction(argv[1]) >= 0)
		errx(EXIT_USAGE, "\"%s\" needs a rate, as in: " EXAMPLE, argv[0]);
	rate->present = true;
	if (same_word(argv[1], "unlimited"))
		return 0;
	return parse_number(TCA_PDRR_BANDWIDTH, argv[1], argv[2] ?: "", &rate->n);
}

static void parse_shape(struct shape *shape, int argc, char **argv)
{
	int words = 0;

	if (!argc || find_direction(argv[0]) >= 0)
		errx(EXIT_USAGE, "name the device first, as in: " EXAMPLE);
	shape->dev = *argv++;
	for (char **word = argv; *word; word++) {
		int direction = find_direction(*word);

		if (direction < 0)
			argv[words++] = *word;
		else if (parse_rate(&shape->rate[direction], word++))
			exit(EXIT_USAGE);
	}
	if (shape_parse_words(shape, words, argv))
		exit(EXIT_USAGE);
	if (!shape->rate[UP].present && !shape->rate[DOWN].present)
		errx(EXIT_USAGE, "give a rate for either direction or both, as in: " EXAMPLE);
}

/* reading is NULL for a direction that is not shaped. */
static void print_direction(const struct flags *flags, const char *name,
			    const struct reading *reading)
{
	char dev[IFNAMSIZ] = "";

	if (!reading) {
		if (flags->json)
			json_literal(name, "null");
		else
			printf("%-4s not shaped\n", name);
		return;
	}
	if_indextoname(reading->ifindex, dev);
	if (flags->json) {
		json_open(name, '{');
		json_string("dev", dev);
		json_string("kind", reading->mq ? "pdrr_mq" : "pdrr");
		json_open("options", '{');
		json_options(&reading->options, PDRR_SCOPE_QDISC);
		json_close('}');
		json_close('}');
		return;
	}
	printf("%-4s on %s: %s", name, dev, reading->mq ? "mq " : "");
	text_options(stdout, &reading->options, PDRR_SCOPE_QDISC);
	putchar('\n');
}

/* What the kernel now has, and not what it was asked for. */
static int print_shape(const struct flags *flags, const char *dev)
{
	if (flags->json)
		json_open(NULL, '{');
	for (int direction = UP; direction < DIRECTIONS; direction++) {
		struct reading reading;
		int err = shape_read(dev, direction, &reading);

		if (err && err != -ENOENT)
			return report(err, dev, "read its state");
		print_direction(flags, direction_names[direction], err ? NULL : &reading);
	}
	if (flags->json)
		json_close('}');
	return 0;
}

/* It would undo the rates at once.  Anybody can take its socket's name, so that alone must
 * not keep a device unshaped.
 */
static void refuse_if_followed(const char *dev)
{
	struct reading reading;
	struct link link;

	if (!link_find(&link, dev) && follower_find(link.name) >= 0 &&
	    (!shape_read(dev, UP, &reading) || !shape_read(dev, DOWN, &reading)))
		errx(EXIT_FAILURE, "%s: \"pdrrctl follow\" sets its rates; first: pdrrctl stop %s",
		     dev, dev);
}

int run_shape(const struct flags *flags, int argc, char **argv)
{
	struct shape shape = {};

	parse_shape(&shape, argc, argv);
	refuse_if_followed(shape.dev);
	return shape_apply(&shape) || print_shape(flags, shape.dev) ? EXIT_FAILURE : EXIT_SUCCESS;
}

int run_redirect(const struct flags *flags, int argc, char **argv)
{
	if (argc != 2)
		errx(EXIT_USAGE, "name a device and an ifb, as in: pdrrctl redirect eth0 ifb0");
	return shape_redirect(argv[0], argv[1]) ? EXIT_FAILURE : EXIT_SUCCESS;
}

/* Finding nothing is no failure, so that a script may stop whatever the state. */
int run_stop(const struct flags *flags, int argc, char **argv)
{
	int status;

	if (argc != 1)
		errx(EXIT_USAGE, "name one device, as in: pdrrctl stop eth0");
	status = shape_stop(argv[0]);
	if (status > 0)
		warnx("%s: note: pdrrctl has set up nothing there", argv[0]);
	return status < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
