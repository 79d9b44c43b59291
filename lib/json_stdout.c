// SPDX-License-Identifier: GPL-2.0
/* The tools' JSON writer: compact, to standard output, one object a line. */
#include <stdio.h>

#include "json.h"

static unsigned int depth;
static bool needs_comma;

/* Printable text is quoted alike in JSON and in Prometheus's labels. */
void print_quoted(const char *text)
{
	putchar('"');
	for (; *text; text++) {
		if (*text == '"' || *text == '\\')
			putchar('\\');
		putchar(*text);
	}
	putchar('"');
}

static void begin_member(const char *key)
{
	if (needs_comma)
		putchar(',');
	if (key)
		printf("\"%s\":", key);
	needs_comma = true;
}

void json_open(const char *key, char bracket)
{
	begin_member(key);
	putchar(bracket);
	needs_comma = false;
	depth++;
}

void json_close(char bracket)
{
	putchar(bracket);
	needs_comma = --depth;
	if (!depth)
		putchar('\n');
}

void json_literal(const char *key, const char *literal)
{
	begin_member(key);
	fputs(literal, stdout);
}

void json_string(const char *key, const char *string)
{
	begin_member(key);
	print_quoted(string);
}
