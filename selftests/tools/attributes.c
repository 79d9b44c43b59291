// SPDX-License-Identifier: GPL-2.0
/* Requests that the plugin would never make, for the pdrr 1: at a device's root.
 *
 *   attributes DEV TYPE LENGTH VALUE   change one attribute, and print the answer
 *   attributes DEV fuzz SEED COUNT     random and truncated requests, to the qdisc
 *                                      and classes; a refused one must change nothing
 */
#include "requests.h"

#define CLASSES	4

#define SETTING(attr, word, scope, unit, zero, ...) \
	[TCA_PDRR_##attr] = { #word " " #unit " " #zero, PDRR_SCOPE_##scope, __VA_ARGS__ },

static const struct {
	const char *name;
	enum pdrr_scope scope;
	__u64 least, most, initial;
} ranges[__TCA_PDRR_MAX + 2] = {
#include "core/schema/settings.h"
};

static const char *last_name;

static const struct nlattr *answer(int type)
{
	const struct nlmsghdr *n = (void *)reply;
	const struct nlattr *attr;

	mnl_attr_for_each(attr, n, sizeof(struct nlmsgerr))
		if (mnl_attr_get_type(attr) == type)
			return attr;
	return NULL;
}

/* Mostly near the ends of the range, where the module's arithmetic is tried hardest. */
static __u64 random_value(int attr)
{
	__u64 least = ranges[attr].least, most = ranges[attr].most;
	__u64 wild = ((__u64)random() << 33 ^ random()) >> random() % 64;
	__u64 inside = least + wild % (most - least + 1 ?: 1);
	__u64 values[] = {
		0, least, most, inside, inside, inside, ranges[attr].initial, least - 1, most + 1,
		wild, PDRR_SHARE | wild % (PDRR_ONE + 2),
	};

	return values[random() % MNL_ARRAY_SIZE(values)];
}

static void put_random(struct nlmsghdr *n, enum pdrr_scope scope)
{
	__u64 value[2] = {};
	struct nlattr *nest;
	int attr;

	do
		attr = random() % MNL_ARRAY_SIZE(ranges);
	while (!(ranges[attr].scope & scope) && random() % 8);
	value[0] = random_value(attr);
	last_name = ranges[attr].name ?: "no setting";

	switch (random() % 24) {
	case 0:
		mnl_attr_put(n, attr, random() % sizeof(value), value);
		break;
	case 1:
		mnl_attr_put(n, TCA_PDRR_RESET, 0, value);
		break;
	case 2:
		nest = mnl_attr_nest_start(n, TCA_PDRR_UNSET);
		mnl_attr_put(n, attr, random() % 4 ? 0 : sizeof(*value), value);
		mnl_attr_nest_end(n, nest);
		break;
	default:
		mnl_attr_put_u64(n, attr, value[0]);
	}
}

static struct nlmsghdr *random_request(void)
{
	int minor = random() % 2 ? 0 : 1 + random() % CLASSES;
	struct nlmsghdr *n;
	struct nlattr *nest;

	if (minor && !(random() % 16))
		return begin(RTM_DELTCLASS, 0, minor);
	n = minor ? begin(RTM_NEWTCLASS, NLM_F_CREATE, minor) : begin(RTM_NEWQDISC, 0, 0);
	if (!(random() % 64))
		return n;

	nest = mnl_attr_nest_start(n, TCA_OPTIONS);
	for (int count = 1 + random() % 4; count; count--)
		put_random(n, minor ? PDRR_SCOPE_CLASS : PDRR_SCOPE_QDISC);
	mnl_attr_nest_end(n, nest);
	if (!(random() % 16))
		((char *)nest)[random() % nest->nla_len] = random();
	else if (!(random() % 16))
		nest->nla_len -= random() % mnl_attr_get_payload_len(nest);
	/* The kernel would parse what is cut off, and refuses a bad stab after the change. */
	if (nest->nla_len < (char *)mnl_nlmsg_get_payload_tail(n) - (char *)nest)
		n->nlmsg_len = (char *)nest - (char *)n + MNL_ALIGN(nest->nla_len);
	return n;
}

static int fuzz(long count)
{
	long accepted = 0, refused = 0, altered = 0, unexplained = 0;
	__u64 before = configuration();

	while (count--) {
		int error = talk(random_request(), NULL, NULL);
		__u64 after;

		/* The kernel itself says nothing of deleting a class that is not there. */
		unexplained += error && error != ENOENT && !answer(NLMSGERR_ATTR_MSG);
		after = configuration();
		accepted += !error;
		refused += !!error;
		if (error && after != before)
			printf("altered%ld=%s\n", ++altered, last_name);
		before = after;
	}
	printf("accepted=%ld\nrefused=%ld\naltered=%ld\nunexplained=%ld\n", accepted, refused,
	       altered, unexplained);
	return 0;
}

int main(int argc, char **argv)
{
	__u64 value[2] = {};
	struct nlmsghdr *n;
	struct nlattr *nest;

	if (argc != 5)
		errx(2, "usage: attributes DEV TYPE LENGTH VALUE | DEV fuzz SEED COUNT");
	open_device(argv[1]);
	if (!strcmp(argv[2], "fuzz")) {
		srandom(atoi(argv[3]));
		return fuzz(atol(argv[4]));
	}

	value[0] = strtoull(argv[4], NULL, 0);
	n = begin(RTM_NEWQDISC, 0, 0);
	nest = mnl_attr_nest_start(n, TCA_OPTIONS);
	mnl_attr_put(n, atoi(argv[2]), atoi(argv[3]) % sizeof(value), value);
	mnl_attr_nest_end(n, nest);
	if (!talk(n, NULL, NULL))
		return 0;
	if (answer(NLMSGERR_ATTR_MSG))
		puts(mnl_attr_get_str(answer(NLMSGERR_ATTR_MSG)));
	if (answer(NLMSGERR_ATTR_OFFS))
		printf("at attribute %d\n",
		       mnl_attr_get_type((void *)n + mnl_attr_get_u32(answer(NLMSGERR_ATTR_OFFS))));
	return 1;
}
