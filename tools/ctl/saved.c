// SPDX-License-Identifier: GPL-2.0
/* DEV.shape and DEV.follow hold a command's words, and lines for tc that add classes and
 * filters.  The words may be bare, follow "WORDS=", or be the whole command as it is typed.
 * With "WORDS=" the file is read as systemd reads variables: only the last such line counts.
 *
 * DEV.tc holds nothing but lines for tc.
 */
#include <err.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "saved.h"
#include "shape.h"
#include "text_file.h"

#define QUOTES	"\"'"

struct reader {
	struct text_file file;
	struct saved *saved;
	bool assigned;		/* there has been a WORDS= */
	bool quoted;		/* its quote is still open */
	FILE *tc;
	size_t tc_len;
	unsigned int tc_line;	/* how many it has */
};

/* If the line begins with this word, step over it. */
static bool skip(char **line, const char *word)
{
	size_t len = strcspn(*line, " =");

	if (len != strlen(word) || strncasecmp(*line, word, len))
		return false;
	*line += len + strspn(*line + len, " ");
	return true;
}

static void add_word(struct saved *saved, char *word)
{
	saved->argv = need(realloc(saved->argv, (saved->argc + 2) * sizeof(*saved->argv)));
	saved->argv[saved->argc++] = word;
	saved->argv[saved->argc] = NULL;
}

/* No word has a quote in it, or ends in a comma. */
static void add_words(struct reader *r, char *line)
{
	for (const char *c = line; *c; c++)
		r->quoted ^= r->assigned && strchr(QUOTES, *c);
	for (char *word = strtok(line, " " QUOTES); word; word = strtok(NULL, " " QUOTES)) {
		if (strchr(",;", word[strlen(word) - 1]))
			word[strlen(word) - 1] = '\0';
		if (*word)
			add_word(r->saved, need(strdup(printable(word).s)));
	}
}

/* Each keeps its number, by which tc names one that fails. */
static void add_tc_line(struct reader *r, const char *line)
{
	if (!r->tc)
		r->tc = need(open_memstream(&r->saved->tc_lines, &r->tc_len));
	while (++r->tc_line < r->file.line)
		fputc('\n', r->tc);
	fprintf(r->tc, "%s\n", line);
}

static void skip_command(const struct reader *r, char **line, const char *verb)
{
	const char *dev = r->saved->argv[0];
	bool same = skip(line, verb);

	if (strcmp(dev, "dev"))
		skip(line, "dev");
	if (!same || !skip(line, dev))
		errx(EXIT_USAGE, "%s:%u: this file is for \"pdrrctl %s %s\"", r->file.path,
		     r->file.line, verb, dev);
}

/* Returns whether the line is "WORDS=...", and then steps to the value. */
static bool skip_assignment(char **line)
{
	char *rest = *line;

	skip(&rest, "export");
	if (!skip(&rest, "WORDS") || *rest != '=')
		return false;
	*line = rest + 1 + strspn(rest + 1, " ");
	return true;
}

static void read_line(struct reader *r, char *line, const char *verb)
{
	if (skip_assignment(&line)) {
		if (r->saved->argc > 1)
			warnx("%s:%u: note: this replaces the words before it", r->file.path,
			      r->file.line);
		r->saved->argc = 1;
		r->saved->argv[1] = NULL;
		r->assigned = true;
		r->quoted = false;
		add_words(r, line);
		return;
	}
	skip(&line, "sudo");
	if (skip(&line, "tc")) {
		add_tc_line(r, line);
	} else if (r->assigned && !r->quoted) {
		warnx("%s:%u: note: ignored, as it is not on the line of WORDS=", r->file.path,
		      r->file.line);
	} else {
		if (skip(&line, "pdrrctl"))
			skip_command(r, &line, verb);
		add_words(r, line);
	}
}

void saved_read(struct saved *saved, const char *path, const char *verb, const char *dev)
{
	struct reader r = { .saved = saved };
	char *line;

	*saved = (struct saved){};
	add_word(saved, (char *)dev);
	text_file_open(&r.file, path);
	while ((line = text_file_line(&r.file)))
		if (*line)
			read_line(&r, line, verb);
	if (r.tc && fclose(r.tc))
		err(EXIT_FAILURE, NULL);
}

/* What tc prints must not get into our JSON. */
int run_tc_lines(const char *lines)
{
	FILE *tc = popen("exec tc -batch - >&2", "we");
	sighandler_t old = signal(SIGPIPE, SIG_IGN);
	bool failed = !tc;

	if (tc) {
		fputs(lines, tc);
		failed = pclose(tc);
	}
	signal(SIGPIPE, old);
	if (failed)
		warnx("tc has failed, and the file's lines from that one on are not in force");
	return failed ? -1 : 0;
}

int run_batch(const struct flags *flags, int argc, char **argv)
{
	struct saved saved = {};
	struct reader r = { .saved = &saved };
	char *line;

	if (argc != 1)
		errx(EXIT_USAGE, "name one file, as in: pdrrctl batch /etc/pdrr/eth0.tc");
	text_file_open(&r.file, argv[0]);
	while ((line = text_file_line(&r.file))) {
		skip(&line, "sudo");
		skip(&line, "tc");
		add_tc_line(&r, line);
	}
	return fclose(r.tc) || run_tc_lines(saved.tc_lines) ? EXIT_FAILURE : EXIT_SUCCESS;
}
