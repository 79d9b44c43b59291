// SPDX-License-Identifier: GPL-2.0
/* pdrrctl: set up pdrr without tc.  This file reads the options and finds the verb. */
#include <err.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pdrrctl.h"

static const struct verb {
	const char *name;
	int (*run)(const struct flags *flags, int argc, char **argv);
	const char *syntax;
} verbs[] = {
	{ "shape", run_shape, "DEV [up RATE] [down RATE] [WORD...]" },
	{ "stop", run_stop, "DEV" },
};

static const struct option long_options[] = {
	{ "json",	no_argument, NULL, 'j' },
	{ "help",	no_argument, NULL, 'h' },
	{}
};

static int usage(int status)
{
	FILE *f = status ? stderr : stdout;

	for (size_t i = 0; i < ARRAY_SIZE(verbs); i++)
		fprintf(f, "%6s pdrrctl %s %s\n", i ? "" : "Usage:", verbs[i].name,
			verbs[i].syntax);
	fputs("Before the verb:\n"
	      "  -j, --json        print JSON\n"
	      "  -h, --help        this text\n"
	      "\"pdrrctl shape DEV help\" lists the WORDs.  See pdrrctl(8).\n", f);
	return status;
}

static int run(int argc, char **argv)
{
	struct flags flags = {};
	int option;

	/* As in tc, one dash will do for a long option. */
	while ((option = getopt_long_only(argc, argv, "+jh", long_options, NULL)) != -1) {
		switch (option) {
		case 'j':
			flags.json = true;
			break;
		default:
			return usage(option == 'h' ? EXIT_SUCCESS : EXIT_USAGE);
		}
	}
	if (optind == argc)
		return usage(EXIT_USAGE);
	argc -= optind;
	argv += optind;
	if (!strcmp(argv[0], "help") || (argc == 2 && !strcmp(argv[1], "--help")))
		return usage(EXIT_SUCCESS);
	for (size_t i = 0; i < ARRAY_SIZE(verbs); i++)
		if (!strcmp(argv[0], verbs[i].name))
			return verbs[i].run(&flags, argc - 1, argv + 1);
	warnx("unknown verb \"%s\"", argv[0]);
	return usage(EXIT_USAGE);
}

int main(int argc, char **argv)
{
	int status = run(argc, argv);

	if (fflush(stdout) || ferror(stdout))
		err(EXIT_FAILURE, "cannot write");
	return status;
}
