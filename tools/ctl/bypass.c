// SPDX-License-Identifier: GPL-2.0
/* The bypasses that show in how the device is set up.  status.c finds others by counting. */
#include <stdlib.h>

#include "bypass.h"

void bypass_add(struct bypasses *all, enum direction direction, bool certain, const char *cause,
		struct text text)
{
	if (all->count < ARRAY_SIZE(all->of))
		all->of[all->count++] = (struct bypass){ direction, certain, cause,
							 printable(text.s) };
}

static struct text describe_filter(const struct filter *filter, const struct link *dev,
				   const char *hook, const struct link *links)
{
	const struct link *target = links_at(links, filter->target);
	struct text deed = textf("accepts them first");

	if (filter->fate == FATE_REDIRECTED)
		deed = textf("sends them to %s", target ? target->name : "a device that has gone");
	return textf("a %s filter %s; stop what made it, such as SQM, or: %s %s %s prio %u",
		     filter->kind.s, deed.s, "tc filter del dev", dev->name, hook,
		     filter->priority);
}

/* An upload comes to the shaper after a filter accepts it, or an ifb gives it back. */
static bool may_bypass(const struct filter *filter, enum direction direction,
		       const struct link *links)
{
	const struct link *target = links_at(links, filter->target);

	if (direction == UP)
		return target && !link_is(target, "ifb");
	return filter->fate != FATE_GOES_ON && filter->fate != FATE_DROPPED;
}

static int find_filters(struct bypasses *all, const struct link *dev, enum direction direction,
			int ifb, const struct link *links)
{
	const char *hook = direction == UP ? "egress" : "ingress";
	bool some = false, every = false;
	struct replies filters;
	struct filter filter;
	int err = filters_list(&filters, dev, direction == UP ? EGRESS : INGRESS);

	while (!every && next_filter(&filters, &filter)) {
		if (direction == DOWN &&
		    (is_redirect(&filter, ifb) || filter.priority == REDIRECT_PRIORITY))
			break;
		if (!may_bypass(&filter, direction, links))
			continue;
		some = true;
		every = filter.matches_all && filter.fate != FATE_UNKNOWN;
	}
	if (every)
		bypass_add(all, direction, true, "filter",
			   describe_filter(&filter, dev, hook, links));
	else if (some)
		bypass_add(all, direction, false, "filter",
			   textf("its other %s filters may take some packets first", hook));
	free(filters.data);
	return err;
}

/* The rate holds on a conduit, so one queue for all is no surprise to who asks for that. */
static void find_switch(struct bypasses *all, const struct link *dev, enum direction direction,
			const struct options *options, const struct link *links)
{
	unsigned int bridged = 0;
	struct text ports = {};

	for (const struct link *link = links; link->ifindex; link++) {
		if (link_is(link, "dsa") && link->lower == dev->ifindex)
			text_append(&ports, ", ", link->name);
		bridged += link->master == dev->ifindex;
	}
	if (*ports.s && options->of[TCA_PDRR_FLOWMODE].n != PDRR_FLOWBLIND)
		bypass_add(all, direction, true, "conduit",
			   textf("a switch's tags hide their flows on this DSA conduit; %s: %s",
				 "shape one of its ports", ports.s));
	if (link_is(dev, "bridge") && bridged > 1)
		bypass_add(all, direction, false, "bridge",
			   textf("what goes between its ports passes it by; shape a port"));
	if (dev->switch_port && dev->master)
		bypass_add(all, direction, false, "switch",
			   textf("the switch chip forwards between bridged ports by itself"));
}

int find_bypasses(struct bypasses *all, const struct link *dev, enum direction direction,
		  int ifb, const struct options *options)
{
	struct link *links;
	int err = report(links_list(&links, NULL), dev->name, "list the devices") ?:
		  find_filters(all, dev, direction, ifb, links);

	find_flowtables(all, dev, direction, links);
	find_switch(all, dev, direction, options, links);
	if (direction == DOWN && dev->xdp)
		bypass_add(all, DOWN, false, "xdp",
			   textf("its XDP program may forward some packets first"));
	if (direction == DOWN && link_is(dev, "ifb"))
		bypass_add(all, DOWN, true, "ifb",
			   textf("an ifb receives none; name the device that they come in by"));
	free(links);
	return err;
}
