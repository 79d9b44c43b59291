// SPDX-License-Identifier: GPL-2.0
/* tc's grammar for a qdisc and a class, as far as pdrr needs it. */
#include <ctype.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <linux/pkt_sched.h>

#include "../../lib/encode.h"
#include "tc.h"

enum deed { SHOW, SET, DELETE };

static const struct action {
	const char *name;
	enum deed deed;
	int flags;
} actions[] = {
	{ "show",	SHOW,	0 },
	{ "list",	SHOW,	0 },
	{ "ls",		SHOW,	0 },
	{ "add",	SET,	NLM_F_CREATE | NLM_F_EXCL },
	{ "change",	SET,	0 },
	{ "replace",	SET,	NLM_F_CREATE | NLM_F_REPLACE },
	{ "delete",	DELETE,	0 },
};

static const char *noun(const struct target *target)
{
	return target->scope == PDRR_SCOPE_QDISC ? "qdisc" : "class";
}

static const char *handle_word(const struct target *target)
{
	return target->scope == PDRR_SCOPE_QDISC ? "handle" : "classid";
}

static const struct action *find_action(const char *typed)
{
	for (size_t i = 0; i < ARRAY_SIZE(actions); i++)
		if (abbreviates(typed, actions[i].name))
			return &actions[i];
	errx(EXIT_USAGE, "unknown action \"%s\"; write show, add, change, replace or delete",
	     typed);
}

static unsigned long read_hex(const char **s)
{
	return isxdigit((unsigned char)**s) ? strtoul(*s, (char **)s, 16) : 0;
}

/* MAJOR:MINOR, of which either may be left out.  A qdisc needs no colon, and has no minor. */
static __u32 parse_id(const char *key, const char *typed)
{
	bool of_qdisc = !strcmp(key, "handle"), colon;
	const char *s = typed;
	unsigned long major = read_hex(&s), minor;

	if (!strcmp(key, "parent") && !strcmp(typed, "root"))
		return TC_H_ROOT;
	colon = *s == ':';
	s += colon;
	minor = read_hex(&s);
	if (*s || !(major | minor) || (major | minor) > 0xffff || (of_qdisc ? minor : !colon))
		errx(EXIT_USAGE, "%s \"%s\": write %s, in hexadecimal up to ffff", key, typed,
		     of_qdisc ? "MAJOR:" : "MAJOR:MINOR");
	return major << 16 | minor;
}

static const char *take_value(char ***word, bool known)
{
	const char *key = *(*word)++;

	if (known)
		errx(EXIT_USAGE, "\"%s\" repeats or contradicts an earlier word", key);
	if (!**word)
		errx(EXIT_USAGE, "\"%s\" needs a value", key);
	return **word;
}

/* Returns the rest of the words, which begins with the kind or is empty. */
static char **parse_target(struct target *target, char **word)
{
	for (; *word && !is_pdrr_kind(*word); word++) {
		const char *key = *word;

		if (!strcmp(key, "dev"))
			target->dev = take_value(&word, target->dev);
		else if (!strcmp(key, "parent") || (!strcmp(key, "root") && target->parent))
			target->parent = parse_id(key, take_value(&word, target->parent));
		else if (!strcmp(key, "root"))
			target->parent = TC_H_ROOT;
		else if (!strcmp(key, handle_word(target)))
			target->handle = parse_id(key, take_value(&word, target->handle));
		else
			errx(EXIT_USAGE, "unknown word \"%s\"; write dev, root, parent or %s, %s",
			     key, handle_word(target), "then pdrr and its words");
	}
	return word;
}

static void find_device(struct target *target, bool needed)
{
	if (!target->dev && needed)
		errx(EXIT_USAGE, "name the device, as in \"dev eth0\"");
	if (!target->dev)
		return;
	target->ifindex = if_nametoindex(target->dev);
	if (!target->ifindex)
		errx(EXIT_FAILURE, NO_DEVICE, target->dev);
}

/* The kernel would delete a class of any kind, and hand pdrr's words to any qdisc. */
static int require_pdrr(const struct target *target)
{
	struct target owner = *target;
	struct replies replies = {};
	const struct nlmsghdr *n;
	struct object qdisc;
	bool found = false;
	union message m;
	int err;

	if (target->scope == PDRR_SCOPE_CLASS) {
		owner.handle = TC_H_MAJ(target->handle) ?:
			       target->parent == TC_H_ROOT ? 0 : TC_H_MAJ(target->parent);
		owner.parent = owner.handle ? 0 : TC_H_ROOT;
	}
	netlink_begin_tc(&m, RTM_GETQDISC, NLM_F_DUMP, target->ifindex, 0, 0);
	err = ask(&m, &replies, target->dev, "list the qdiscs");
	while ((n = next_reply(&replies)))
		found |= decode_object(&qdisc, n) && target_matches(&owner, &qdisc);
	free(replies.data);
	if (!err && !found)
		warnx("%s has no such pdrr qdisc", target->dev);
	return found ? 0 : -1;
}

static int modify(const struct action *action, const struct target *target, const char *kind,
		  const struct request *request)
{
	bool of_qdisc = target->scope == PDRR_SCOPE_QDISC;
	int type = of_qdisc ? RTM_NEWQDISC : RTM_NEWTCLASS;
	union message m;

	if (action->deed == DELETE)
		type = of_qdisc ? RTM_DELQDISC : RTM_DELTCLASS;
	if (type != RTM_NEWQDISC && require_pdrr(target))
		return -1;
	netlink_begin_tc(&m, type, action->flags, target->ifindex, target->parent, target->handle);
	if (action->deed == SET) {
		mnl_attr_put_strz(&m.n, TCA_KIND, kind);
		encode_request(&m.n, request);
	}
	return ask(&m, NULL, target->dev, textf("%s the %s", action->name, noun(target)).s);
}

static int run(const struct flags *flags, enum pdrr_scope scope, int argc, char **argv)
{
	const struct action *action = argc ? find_action(*argv) : actions;
	struct target target = { .scope = scope };
	char **rest = parse_target(&target, argv + !!argc);
	struct request request;

	if (*rest && action->deed == SHOW)
		errx(EXIT_USAGE, "\"%s\" is one word too many; only pdrr is ever shown", *rest);
	if (!*rest && action->deed == SET)
		errx(EXIT_USAGE, "write pdrr and its words, as in: %s", scope == PDRR_SCOPE_QDISC ?
		     "root pdrr bandwidth 95mbit" : "parent 1: classid 1:10 pdrr rate 4mbit");
	if (*rest && parse_request(&request, scope, argv + argc - rest - 1, rest + 1))
		return EXIT_USAGE;
	find_device(&target, action->deed != SHOW || scope == PDRR_SCOPE_CLASS);
	if (action->deed == SHOW)
		return show(flags, &target) ? EXIT_FAILURE : EXIT_SUCCESS;
	if (!target.parent && !target.handle)
		errx(EXIT_USAGE, "say which %s: root, parent or %s", noun(&target),
		     handle_word(&target));
	return modify(action, &target, *rest, &request) ? EXIT_FAILURE : EXIT_SUCCESS;
}

int run_qdisc(const struct flags *flags, int argc, char **argv)
{
	return run(flags, PDRR_SCOPE_QDISC, argc, argv);
}

int run_class(const struct flags *flags, int argc, char **argv)
{
	return run(flags, PDRR_SCOPE_CLASS, argc, argv);
}
