// SPDX-License-Identifier: GPL-2.0
/* Turn the JSON values on standard input into "a.b.0.c=value" lines for bash.
 *
 * jq can do that too, but needs a fifth of a guest's second to start.  An
 * outermost array adds nothing to the path, since tc wraps everything in one.
 */
#include <ctype.h>
#include <err.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static char path[4096];
static int ahead;

static void advance(void)
{
	ahead = getchar_unlocked();
}

static int peek(void)
{
	while (isspace(ahead))
		advance();
	return ahead;
}

static bool take(int c)
{
	if (peek() != c)
		return false;
	advance();
	return true;
}

/* Append a string or a bare word to the path.  Escapes stay as they are. */
static size_t scalar(size_t len)
{
	bool quoted = take('"'), escaped = false;
	size_t start = len;

	while (quoted ? ahead != '"' || escaped : isalnum(ahead) || strchr("+-.", ahead)) {
		if (ahead == EOF || len >= sizeof(path) / 2)
			errx(1, "a string has no end");
		escaped = !escaped && ahead == '\\';
		path[len++] = ahead;
		advance();
	}
	if (quoted)
		advance();
	else if (len == start)
		errx(1, "not JSON after \"%.*s\"", (int)len, path);
	return len;
}

static void value(size_t len)
{
	int end = take('{') ? '}' : take('[') ? ']' : 0;
	size_t name = len + !!len, next;
	int index = 0;

	if (len >= sizeof(path) / 2)
		errx(1, "nested too deeply");
	if (!end) {
		path[len] = '=';
		printf("%.*s\n", (int)scalar(len + 1), path);
		return;
	}
	if (take(end))
		return;
	do {
		path[len] = '.';
		if (end == ']') {
			next = len ? name + sprintf(path + name, "%d", index++) : 0;
		} else {
			next = scalar(name);
			if (!take(':'))
				errx(1, "no colon after \"%.*s\"", (int)next, path);
		}
		value(next);
	} while (take(','));
	if (!take(end))
		errx(1, "no '%c' after \"%.*s\"", end, (int)len, path);
}

int main(void)
{
	advance();
	while (peek() != EOF)
		value(0);
	return 0;
}
