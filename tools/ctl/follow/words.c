// SPDX-License-Identifier: GPL-2.0
/* The words of "pdrrctl follow": those of "shape", with ranges for rates, and reflectors. */
#include <arpa/inet.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "../rate.h"
#include "follow.h"

#define EXAMPLE	"pdrrctl follow wwan0 up 2mbit-30mbit down 5mbit-100mbit"

static struct plan *plan_of(struct shape *shape)
{
	return (void *)shape - offsetof(struct plan, shape);
}

/* One rate is a range of its own, for a direction that never changes. */
static void set_range(struct shape *shape, enum direction dir, const char *typed)
{
	const char *dash = strchr(typed, '-'), *name = direction_names[dir];
	struct range *range = &plan_of(shape)->range[dir];

	if (!*typed || (dash && (dash == typed || !dash[1] || dash[-1] <= '9')))
		errx(EXIT_USAGE, "\"%s\" needs MIN-MAX, each with its unit, as in: " EXAMPLE, name);
	range->max = parse_rate(name, dash ? dash + 1 : typed);
	range->min = !dash ? range->max :
			     parse_rate(name, textf("%.*s", (int)(dash - typed), typed).s);
	if (!range->min || !range->max)
		errx(EXIT_USAGE, "a rate must be above 0, as in: " EXAMPLE);
	if (range->min > range->max)
		errx(EXIT_USAGE, "\"%s %s\": the lower rate comes first", name, typed);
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

static bool take_reflector(struct shape *shape, char ***word)
{
	if (!same_word(**word, "reflector"))
		return false;
	parse_reflector(plan_of(shape), (*word)[1] ?: "");
	*word += 2;
	return true;
}

void parse_plan(struct plan *plan, int argc, char **argv)
{
	static const struct grammar grammar = { EXAMPLE, set_range, take_reflector };

	shape_parse(&plan->shape, &grammar, argc, argv);
	if (!plan->range[UP].max && !plan->range[DOWN].max)
		errx(EXIT_USAGE, "give a range for either direction or both, as in: " EXAMPLE);
}
