// SPDX-License-Identifier: GPL-2.0
/* The words of "pdrrctl follow": those of "shape", with ranges for rates, and reflectors. */
#include <arpa/inet.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "follow.h"

#define EXAMPLE	"pdrrctl follow wwan0 up 2mbit-30mbit down 5mbit-100mbit"

static __u64 parse_rate(const char *typed)
{
	__u64 rate;

	if (parse_number(TCA_PDRR_BANDWIDTH, typed, "", &rate))
		exit(EXIT_USAGE);
	if (!rate)
		errx(EXIT_USAGE, "a rate must be above 0, as in: " EXAMPLE);
	return rate;
}

/* One rate is a range of its own, for a direction that never changes. */
static void parse_range(struct range *range, const char *word, const char *typed)
{
	const char *dash = strchr(typed, '-');

	if (range->max)
		errx(EXIT_USAGE, "\"%s\" is given twice", word);
	if (!*typed || (dash && (dash == typed || !dash[1] || dash[-1] <= '9')))
		errx(EXIT_USAGE, "\"%s\" needs MIN-MAX, each with its unit, as in: " EXAMPLE, word);
	range->max = parse_rate(dash ? dash + 1 : typed);
	range->min = dash ? parse_rate(textf("%.*s", (int)(dash - typed), typed).s) : range->max;
	if (range->min > range->max)
		errx(EXIT_USAGE, "\"%s %s\": the lower rate comes first", word, typed);
}

static bool is_one_host(const struct in6_addr *address)
{
	__u32 v4 = get_be32(address->s6_addr + MAPPED_AT);

	if (IN6_IS_ADDR_V4MAPPED(address))
		return v4 && v4 >> 24 != IN_LOOPBACKNET && !IN_MULTICAST(v4) &&
		       v4 != INADDR_BROADCAST;
	return !IN6_IS_ADDR_UNSPECIFIED(address) && !IN6_IS_ADDR_LOOPBACK(address) &&
	       !IN6_IS_ADDR_MULTICAST(address);
}

static void parse_reflector(struct plan *plan, const char *typed)
{
	struct in6_addr address;

	if (inet_pton(AF_INET6, strchr(typed, ':') ? typed : textf("::ffff:%s", typed).s,
		      &address) != 1 || !is_one_host(&address))
		errx(EXIT_USAGE, "\"reflector\" needs the IP address of a far host, not \"%s\"",
		     typed);
	for (unsigned int i = 0; i < plan->reflector_count; i++)
		if (IN6_ARE_ADDR_EQUAL(&address, &plan->reflectors[i]))
			errx(EXIT_USAGE, "reflector %s is given twice", typed);
	if (plan->reflector_count == MOST_REFLECTORS)
		errx(EXIT_USAGE, "there may be at most %d reflectors", MOST_REFLECTORS);
	plan->reflectors[plan->reflector_count++] = address;
}

void parse_plan(struct plan *plan, int argc, char **argv)
{
	int words = 0;

	if (!argc || find_direction(argv[0]) >= 0)
		errx(EXIT_USAGE, "name the device first, as in: " EXAMPLE);
	plan->shape.dev = *argv++;
	for (char **word = argv; *word; word++) {
		int dir = find_direction(*word);

		if (dir < 0 && !same_word(*word, "reflector")) {
			argv[words++] = *word;
			continue;
		}
		word++;
		if (dir >= 0)
			parse_range(&plan->range[dir], word[-1], *word ?: "");
		else
			parse_reflector(plan, *word ?: "");
	}
	if (shape_parse_words(&plan->shape, words, argv))
		exit(EXIT_USAGE);
	if (!plan->range[UP].max && !plan->range[DOWN].max)
		errx(EXIT_USAGE, "give a range for either direction or both, as in: " EXAMPLE);
}
