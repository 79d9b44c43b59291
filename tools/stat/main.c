// SPDX-License-Identifier: GPL-2.0
/* pdrrstat: watch pdrr qdiscs as vmstat watches memory.  This file has the
 * command line and the loop.
 */
#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "pdrrstat.h"

#define EXIT_USAGE	2
#define LEAST_INTERVAL	(PDRR_SECOND / 100)
#define MOST_INTERVAL	(86400 * PDRR_SECOND)
#define ROWS_PER_HEADING	22

static const char usage[] =
	"Usage: pdrrstat [OPTION]... [[dev] DEV] [INTERVAL [COUNT]]\n"
	"Report on pdrr qdiscs every INTERVAL seconds, or once on the next second.\n\n"
	"  -c, --classes     a row for each class too\n"
	"  -f, --flows       the heaviest flows too; the qdisc needs \"top_flows N\"\n"
	"  -w, --wide        more columns than 80 can hold\n"
	"  -j, --json        one JSON object a line\n"
	"  -p, --prometheus  one sample in Prometheus's text format\n"
	"  -V, --version     the version\n"
	"  -h, --help        this text\n";

static const struct option long_options[] = {
	{ "classes",	no_argument, NULL, 'c' },
	{ "flows",	no_argument, NULL, 'f' },
	{ "wide",	no_argument, NULL, 'w' },
	{ "json",	no_argument, NULL, 'j' },
	{ "prometheus",	no_argument, NULL, 'p' },
	{ "version",	no_argument, NULL, 'V' },
	{ "help",	no_argument, NULL, 'h' },
	{}
};

struct command {
	struct selection selection;
	bool json, prometheus;
	__u64 interval_us;
	__u64 count;		/* 0: no end */
};

/* Microseconds, or -1 if this is no time.  A bare number is in seconds. */
static double read_time(const char *typed)
{
	const struct unit *unit = time_units;
	char *suffix;
	double amount = strtod(typed, &suffix);

	if (suffix == typed || !(isdigit((unsigned char)*typed) || *typed == '.'))
		return -1;
	while (unit->name && strcasecmp(*suffix ? suffix : "s", unit->name))
		unit++;
	return unit->name ? amount * unit->scale : -1;
}

static void parse_operands(struct command *command, char **argv)
{
	double interval_us;
	char *end;

	if (argv[0] && argv[1] && !strcmp(argv[0], "dev")) {
		command->selection.dev = argv[1];
		argv += 2;
	} else if (argv[0] && read_time(argv[0]) < 0) {
		command->selection.dev = *argv++;
	}
	if (!argv[0])
		return;

	if (command->prometheus)
		errx(EXIT_USAGE, "--prometheus prints one sample, and takes no interval");
	interval_us = read_time(argv[0]);
	if (interval_us < LEAST_INTERVAL || interval_us > MOST_INTERVAL)
		errx(EXIT_USAGE, "interval \"%s\": write 0.01 to 86400 seconds, such as 1 or 500ms",
		     argv[0]);
	command->interval_us = interval_us;
	command->count = 0;
	if (!argv[1])
		return;

	command->count = strtoull(argv[1], &end, 10);
	if (!isdigit((unsigned char)*argv[1]) || *end || !command->count)
		errx(EXIT_USAGE, "count \"%s\": write a whole number above 0", argv[1]);
	if (argv[2])
		errx(EXIT_USAGE, "\"%s\" is one word too many; see pdrrstat --help", argv[2]);
}

static void parse_command(struct command *command, int argc, char **argv)
{
	int option;

	while ((option = getopt_long(argc, argv, "cfwjpVh", long_options, NULL)) != -1) {
		switch (option) {
		case 'c':
			command->selection.classes = true;
			break;
		case 'f':
			command->selection.flows = true;
			break;
		case 'w':
			command->selection.wide = true;
			break;
		case 'V':
			puts("pdrrstat " PDRR_VERSION);
			exit(EXIT_SUCCESS);
		case 'j':
			command->json = true;
			break;
		case 'p':
			command->prometheus = true;
			break;
		default:
			fputs(usage, option == 'h' ? stdout : stderr);
			exit(option == 'h' ? EXIT_SUCCESS : EXIT_USAGE);
		}
	}
	if (command->prometheus && (command->json || command->selection.flows))
		errx(EXIT_USAGE, "--prometheus goes with neither --json nor --flows");
	command->selection.downloads = !command->json && !command->prometheus;
	parse_operands(command, argv + optind);
}

static __u64 monotonic_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * PDRR_SECOND + now.tv_nsec / 1000;
}

/* Wait, but end at once if the reader of the output has gone. */
static void wait_until(__u64 deadline_us)
{
	struct pollfd output = { .fd = STDOUT_FILENO };
	__u64 now;

	while ((now = monotonic_us()) < deadline_us)
		if (poll(&output, 1, (deadline_us - now + 999) / 1000) > 0)
			exit(EXIT_SUCCESS);
}

static void flush_output(void)
{
	if (!fflush(stdout) && !ferror(stdout))
		return;
	if (errno == EPIPE)
		exit(EXIT_SUCCESS);
	err(EXIT_FAILURE, "cannot write");
}

static void take_sample(struct sample *sample, const struct selection *selection)
{
	sample_truncate(sample, 0);
	sample->time_us = monotonic_us();
	if (dump_kernel(sample, selection))
		err(EXIT_FAILURE, "cannot list the qdiscs");
	sample_sort(sample);
}

static struct text absence(const char *dev)
{
	if (!dev)
		return textf("no device has a pdrr qdisc");
	return textf(if_nametoindex(dev) ? "%s has no pdrr qdisc" : "there is no device %s", dev);
}

static void explain_missing_flows(const struct sample *sample)
{
	for (size_t i = 0; i < sample->count; i++)
		if (sample->entries[i].of[TCA_PDRR_STATS_TOP_FLOWS].present)
			return;
	warnx("flows are listed once root allows it: tc qdisc change ... pdrr top_flows 10");
}

/* An entry that is in only one of the samples is left out. */
static void report(const struct command *command, const struct sample *now,
		   const struct sample *before)
{
	static size_t rows;

	if (!command->json && now->count && before->count &&
	    (!rows || (rows >= ROWS_PER_HEADING && isatty(STDOUT_FILENO)))) {
		report_heading(&command->selection);
		rows = 1;
	}
	for (size_t i = 0; i < now->count; i++) {
		const struct entry *past = sample_find(before, &now->entries[i]);
		struct delta delta;

		if (!past)
			continue;
		delta = entry_delta(&now->entries[i], past, now->time_us - before->time_us);
		if (command->json)
			report_json(&delta);
		else
			report_text(&delta, &command->selection);
		rows++;
	}
}

static void watch(const struct command *command, struct sample *before, struct sample *now)
{
	__u64 deadline_us = before->time_us;

	for (__u64 done = 0; !command->count || done < command->count; done++) {
		struct sample *spare = before;

		/* Keep a steady period, but skip the reports missed while suspended. */
		deadline_us += command->interval_us;
		if (deadline_us < before->time_us + command->interval_us / 2)
			deadline_us = before->time_us + command->interval_us;
		wait_until(deadline_us);

		take_sample(now, &command->selection);
		if (before->count && !now->count)
			warnx("%s; waiting", absence(command->selection.dev).s);
		report(command, now, before);
		flush_output();
		before = now;
		now = spare;
	}
}

int main(int argc, char **argv)
{
	struct command command = { .interval_us = PDRR_SECOND, .count = 1 };
	static struct sample samples[2];

	parse_command(&command, argc, argv);
	signal(SIGPIPE, SIG_IGN);
	take_sample(&samples[0], &command.selection);

	/* For Prometheus no qdisc is no error: empty output clears the old metrics. */
	if (!samples[0].count && (command.selection.dev || !command.prometheus))
		errx(EXIT_FAILURE, "%s", absence(command.selection.dev).s);
	if (command.selection.flows)
		explain_missing_flows(&samples[0]);

	if (command.prometheus)
		report_prometheus(&samples[0]);
	else
		watch(&command, &samples[0], &samples[1]);
	flush_output();
	return EXIT_SUCCESS;
}
