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
#include "rate.h"
#include "shape.h"

#define EXAMPLE	"pdrrctl shape eth0 up 19mbit down 95mbit"

static void set_rate(struct shape *shape, enum direction direction, const char *typed)
{
	const char *name = direction_names[direction];

	if (same_word(typed, "unlimited"))
		return;
	if (!is_number_or_unit(typed))
		errx(EXIT_USAGE, "\"%s\" needs a rate or \"unlimited\", not \"%s\", as in: %s",
		     name, printable(typed).s, EXAMPLE);
	shape->rate[direction].n = parse_rate(name, typed);
}

bool json_open_reading(enum direction direction, const struct reading *reading)
{
	char dev[IFNAMSIZ] = "";

	if (!reading->ifindex) {
		json_literal(direction_names[direction], "null");
		return false;
	}
	if_indextoname(reading->ifindex, dev);
	json_open(direction_names[direction], '{');
	json_string("dev", printable(dev).s);
	json_string("kind", reading->mq ? "pdrr_mq" : "pdrr");
	json_open("options", '{');
	json_options(&reading->options, PDRR_SCOPE_QDISC);
	json_close('}');
	return true;
}

static void print_reading(enum direction direction, const struct reading *reading)
{
	char dev[IFNAMSIZ] = "";

	printf("%-4s ", direction_names[direction]);
	if (!reading->ifindex) {
		puts("not shaped");
		return;
	}
	if_indextoname(reading->ifindex, dev);
	printf("on %s: %s", printable(dev).s, reading->mq ? "mq " : "");
	text_options(stdout, &reading->options, PDRR_SCOPE_QDISC);
	putchar('\n');
}

/* What the kernel now has, and not what it was asked for. */
static int print_shape(const struct flags *flags, const char *dev)
{
	if (flags->json)
		json_open(NULL, '{');
	for (int direction = UP; direction < DIRECTIONS; direction++) {
		struct reading reading = {};
		int err = shape_read(dev, direction, &reading);

		if (err && err != -ENOENT)
			return report(err, dev, "read its state");
		if (!flags->json)
			print_reading(direction, &reading);
		else if (json_open_reading(direction, &reading))
			json_close('}');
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
	static const struct grammar grammar = { .example = EXAMPLE, .set_rate = set_rate };
	struct shape shape = { .tc_lines = flags->tc_lines };

	shape_parse(&shape, &grammar, argc, argv);
	if (!shape.rate[UP].present && !shape.rate[DOWN].present)
		errx(EXIT_USAGE, "give a rate for either direction or both, as in: " EXAMPLE);
	refuse_if_followed(shape.dev);
	return shape_apply(&shape) || print_shape(flags, shape.dev) ? EXIT_FAILURE : EXIT_SUCCESS;
}

int run_redirect(const struct flags *flags, int argc, char **argv)
{
	const char *dev = take_device_name(&argv);

	if (!dev || !argv[0] || argv[1])
		errx(EXIT_USAGE, "name a device and an ifb, as in: pdrrctl redirect eth0 ifb0");
	return shape_redirect(dev, argv[0]) ? EXIT_FAILURE : EXIT_SUCCESS;
}

/* Finding nothing is no failure, so that a script may stop whatever the state. */
int run_stop(const struct flags *flags, int argc, char **argv)
{
	const char *dev = take_device_name(&argv);
	int status;

	if (!dev || *argv)
		errx(EXIT_USAGE, "name one device, as in: pdrrctl stop eth0");
	status = shape_stop(dev);
	if (status > 0)
		warnx("%s: note: pdrrctl has set up nothing there", dev);
	return status < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
