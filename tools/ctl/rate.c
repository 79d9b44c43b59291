// SPDX-License-Identifier: GPL-2.0
/* To a provider "40Mbps" is bits, and to tc bytes.  To SQM a bare number is kbit/s, and to
 * tc bit/s.  Here a rate is put into tc's spelling, or refused if it could mean either.
 */
#include <ctype.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "rate.h"

#define DIGITS		"0123456789"
#define PREFIXES	"kmgt"
/* As kbit/s a larger bare number would be over 10 Gbit/s, so it is bit/s. */
#define MOST_AMBIGUOUS	1e7

enum meaning { UNKNOWN, BARE, BITS, BYTES, EITHER };

/* A rate, taken apart. */
struct rate {
	const char *key, *typed;
	struct text number;
	char prefix[3];		/* as "m" or "mi" */
	enum meaning meaning;
};

static void read_unit(struct rate *rate, const char *unit)
{
	static const char *const bits[] = { "bit", "bits", "bit/s", "bits/s", "bit/sec", "bitps" };
	const char *rest = unit;

	if (*rest && strchr(PREFIXES, tolower((unsigned char)*rest)))
		rate->prefix[0] = tolower((unsigned char)*rest++);
	if (rest > unit && tolower((unsigned char)*rest) == 'i')
		rate->prefix[1] = tolower((unsigned char)*rest++);

	if (!*unit)
		rate->meaning = BARE;
	else if (!strcmp(rest, "Bps"))
		rate->meaning = BYTES;
	else if (!*rest || !strcmp(rest, "b") || !strcmp(rest, "b/s"))
		rate->meaning = BITS;
	else if (!strcmp(rest, "bps") && isupper((unsigned char)*unit))
		rate->meaning = BITS;
	else if (!strcasecmp(rest, "bps") || !strcasecmp(rest, "b") || !strcasecmp(rest, "b/s"))
		rate->meaning = EITHER;
	for (size_t i = 0; i < ARRAY_SIZE(bits); i++)
		if (!strcasecmp(rest, bits[i]))
			rate->meaning = BITS;
}

/* Whether a word goes on with the rate or range that ends in this character. */
static bool continues(char last, const char *word)
{
	struct rate rate = {};

	if (last == '-' || (word[0] == '-' && word[1] != '-'))
		return true;
	read_unit(&rate, textf("%.*s", (int)strcspn(word, "-\r"), word).s);
	return isdigit((unsigned char)last) && rate.meaning >= BITS;
}

/* A blank between digits stays, and is refused later. */
struct text take_rate(char ***word)
{
	struct text rate = {};
	size_t len = 0;

	while (**word && (!len || continues(rate.s[len - 1], **word))) {
		for (const char *c = *(*word)++; *c && len < sizeof(rate.s) - 1; c++)
			if (!isspace((unsigned char)*c) ||
			    (len && isdigit((unsigned char)rate.s[len - 1]) &&
			     isdigit((unsigned char)c[1])))
				rate.s[len++] = *c;
	}
	return rate;
}

static void refuse(const struct rate *rate, struct text why)
{
	errx(EXIT_USAGE, "%s \"%s\": %s", rate->key, printable(rate->typed).s, why.s);
}

static void check_unit(const struct rate *rate)
{
	const char *number = rate->number.s, *prefix = rate->prefix;
	double amount = strtod(number, NULL);

	if (rate->meaning == UNKNOWN)
		refuse(rate, textf("write a rate, such as 800kbit, 40Mbps or 1.5G"));
	if (rate->meaning == EITHER)
		refuse(rate, textf("ambiguous; write %s%sbit for bits, or %s%s%sBps for bytes",
				   number, prefix, number, textf("%c", toupper(*prefix)).s,
				   prefix + 1));
	if (rate->meaning == BARE && amount && amount <= MOST_AMBIGUOUS)
		refuse(rate, textf("give a unit: %skbit or %s%s", number, number,
				   amount < 8000 ? "mbit" : "bit"));
}

/* Countries differ on the point and the comma: "19.000 kbit/s" is 19 Mbit/s in many. */
static void settle_separator(struct rate *rate)
{
	char *number = rate->number.s, *mark = number + strspn(number, DIGITS);
	const char *prefix = *rate->prefix ? strchr(PREFIXES, *rate->prefix) : NULL;
	struct text digits;

	if (*mark != '.' && *mark != ',')
		return;
	if (strpbrk(mark + 1, ".,"))
		refuse(rate, textf("write the number with no marks between its thousands"));
	digits = textf("%.*s%s", (int)(mark - number), number, mark + 1);
	if (prefix && atoi(number) && strlen(mark + 1) == 3 &&
	    (*mark == ',' || *prefix == 'k' || !atoi(mark + 1)))
		refuse(rate, textf("ambiguous; write %s%cbit or %s%.*sbit", digits.s,
				   *prefix, digits.s, *prefix != 'k', prefix - (*prefix != 'k')));
	*mark = '.';
}

struct text rate_for_tc(const char *key, const char *typed)
{
	struct rate rate = { .key = key, .typed = typed };
	const char *start = typed + (*typed == '+'), *end = start + strspn(start, DIGITS ".,");

	if (end == start || strchr(end, '%'))
		return textf("%s", typed);
	if (tolower((unsigned char)*end) == 'e')
		end += 1 + strspn(end + 1, "+" DIGITS);
	rate.number = textf("%.*s", (int)(end - start), start);
	read_unit(&rate, end);
	settle_separator(&rate);
	check_unit(&rate);
	return textf("%s%s%s", rate.number.s, rate.prefix, rate.meaning == BYTES ? "Bps" : "bit");
}

__u64 parse_rate(const char *key, const char *typed)
{
	__u64 rate;

	if (parse_number(TCA_PDRR_BANDWIDTH, rate_for_tc(key, typed).s, "", &rate))
		exit(EXIT_USAGE);
	return rate;
}
