// SPDX-License-Identifier: GPL-2.0
/* Windows saves UTF-16, byte order marks and carriage returns, and what is pasted from a
 * web page brings its typography.  All of that becomes plain text here.
 */
#include <err.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pdrrctl.h"
#include "text_file.h"

#define MOST_BYTES	(64 << 20)

/* The first match counts.  None grows. */
static const struct {
	const char *saved, *plain;
} spellings[] = {
	{ "\r\n", "\n" }, { "\r", "\n" }, { "\t", " " }, { "\f", " " }, { "\x1a", "" },
	{ "\ufeff", "" }, { "\u200b", "" }, { "\u00a0", " " }, { "\u202f", " " },
	{ "\u2018", "'" }, { "\u2019", "'" }, { "\u201c", "\"" }, { "\u201d", "\"" },
	{ "\u2013", "-" }, { "\u2212", "-" },
};

/* The result ends in a NUL that *len does not count. */
static char *read_all(const char *path, size_t *len)
{
	FILE *f = strcmp(path, "-") ? fopen(path, "re") : stdin;
	char *bytes = NULL;

	for (*len = 0; f && !feof(f) && !ferror(f);) {
		if (*len > MOST_BYTES)
			errx(EXIT_USAGE, "%s is too long to be commands", path);
		bytes = need(realloc(bytes, *len + BUFSIZ + 1));
		*len += fread(bytes + *len, 1, BUFSIZ, f);
		bytes[*len] = '\0';
	}
	if (!f || ferror(f))
		err(EXIT_FAILURE, "cannot read %s", path);
	if (f != stdin)
		fclose(f);
	return bytes;
}

static char *from_utf16(const char *path, char *bytes, size_t *len)
{
	iconv_t converter = iconv_open("UTF-8", *bytes == '\xff' ? "UTF-16LE" : "UTF-16BE");
	size_t room = 2 * *len;
	char *text = need(calloc(room + 1, 1)), *in = bytes, *out = text;

	if (converter == (iconv_t)-1 || iconv(converter, &in, len, &out, &room) == (size_t)-1)
		err(EXIT_USAGE, "%s: save it as UTF-8; cannot read its UTF-16", path);
	iconv_close(converter);
	free(bytes);
	*len = out - text;
	return text;
}

static void make_plain(char *text)
{
	char *to = text;

	while (*text) {
		size_t i = 0;

		while (i < ARRAY_SIZE(spellings) &&
		       strncmp(text, spellings[i].saved, strlen(spellings[i].saved)))
			i++;
		if (i == ARRAY_SIZE(spellings)) {
			*to++ = *text++;
			continue;
		}
		text += strlen(spellings[i].saved);
		to = mempcpy(to, spellings[i].plain, strlen(spellings[i].plain));
	}
	*to = '\0';
}

void text_file_open(struct text_file *file, const char *path)
{
	size_t len;
	char *text = read_all(path, &len);

	if (!strncmp(text, "\xff\xfe", 2) || !strncmp(text, "\xfe\xff", 2))
		text = from_utf16(path, text, &len);
	if (strlen(text) != len)
		errx(EXIT_USAGE, "%s is not plain text; save it as UTF-8", path);
	make_plain(text);
	*file = (struct text_file){ .path = path, .rest = text };
}

char *text_file_line(struct text_file *file)
{
	char *line = file->rest, *end = line;
	bool joined = true;

	while (joined && file->rest) {
		char *part = strsep(&file->rest, "\n");
		size_t len = part[strspn(part, " ")] == ';' ? 0 : strcspn(part, "#");

		file->line++;
		while (len && part[len - 1] == ' ')
			len--;
		joined = len && part[len - 1] == '\\';
		end = memmove(end, part, len - joined) + len - joined;
		*end = '\0';
	}
	return line ? line + strspn(line, " ") : NULL;
}
