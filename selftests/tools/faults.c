// SPDX-License-Identifier: GPL-2.0
/* Usage: faults DEV
 *
 * Sends each kind of command again and again, with another of its allocations
 * failing each time.  It must take effect wholly, or give an error and alter nothing.
 */
#include <fcntl.h>
#include <unistd.h>

#include "requests.h"

#define SHAPED	{ TCA_PDRR_BANDWIDTH, 1250000 }
#define HOSTS	{ TCA_PDRR_FLOWMODE, PDRR_DUAL_SRCHOST }
#define RIO	{ TCA_PDRR_AQM, PDRR_AQM_RIO }
#define PRESET	{ TCA_PDRR_PRESET, PDRR_PRESET_DIFFSERV }

struct command {
	const char *name;
	int type, minor;
	int needs;	/* how many of the ground commands come before it */
	__u64 settings[8][2];
};

static const struct command ground[] = {
	{ "qdisc", RTM_NEWQDISC, 0, 0, { SHAPED } },
	{ "class", RTM_NEWTCLASS, 1, 1, { { TCA_PDRR_WEIGHT, 2 } } },
};

static const struct command commands[] = {
	{ "add_qdisc", RTM_NEWQDISC, 0, 0, { SHAPED, PRESET, HOSTS, RIO } },
	{ "change_qdisc", RTM_NEWQDISC, 0, 1, { { TCA_PDRR_MAX_FLOWS, 1000 }, HOSTS, RIO } },
	{ "add_preset", RTM_NEWQDISC, 0, 2, { PRESET } },
	{ "add_class", RTM_NEWTCLASS, 0x1234, 2, { { TCA_PDRR_RATE, 125000 }, HOSTS, RIO } },
	{ "change_class", RTM_NEWTCLASS, 1, 2, { HOSTS, RIO } },
	{ "delete_class", RTM_DELTCLASS, 1, 2, {} },
};

static int fail_nth;

static struct nlmsghdr *build(const struct command *c)
{
	struct nlmsghdr *n = begin(c->type, c->type == RTM_DELTCLASS ? 0 : NLM_F_CREATE, c->minor);
	const struct tc_estimator estimator = { .interval = 0, .ewma_log = 2 };
	struct nlattr *nest = mnl_attr_nest_start(n, TCA_OPTIONS);

	for (int i = 0; c->settings[i][0]; i++)
		mnl_attr_put_u64(n, c->settings[i][0], c->settings[i][1]);
	mnl_attr_nest_end(n, nest);
	if (c->minor && c != &ground[1])
		mnl_attr_put(n, TCA_RATE, sizeof(estimator), &estimator);
	return n;
}

static void run(const struct command *c)
{
	if (talk(build(c), NULL, NULL))
		err(2, "%s", c->name);
}

/* pdrr_mq takes no command for a class. */
static bool applies(const struct command *c)
{
	return !c->minor || strcmp(kind(), "pdrr_mq");
}

static __u64 prepare(const struct command *c)
{
	talk(begin(RTM_DELQDISC, 0, 0), NULL, NULL);
	for (int i = 0; i < c->needs && applies(&ground[i]); i++)
		run(&ground[i]);
	return configuration();
}

/* Returns how many allocations short of the fault the last setting came. */
static int set_fault(int nth)
{
	char left[16] = "", text[16];

	if (pread(fail_nth, left, sizeof(left) - 1, 0) < 0 ||
	    write(fail_nth, text, sprintf(text, "%d", nth)) < 0)
		err(2, "fail-nth");
	return atoi(left);
}

/* The kernel answers within the send, unless the fault has struck the answer. */
static bool was_refused(void)
{
	const struct nlmsgerr *ack = mnl_nlmsg_get_payload((void *)reply);
	int fd = mnl_socket_get_fd(nl);

	return recv(fd, reply, sizeof(reply), MSG_DONTWAIT) < 0 || ack->error;
}

static void fail_each_allocation(const struct command *c)
{
	int nth, refused = 0, wrong = 0;
	__u64 before = prepare(c), after;
	bool reached = true;

	run(c);
	after = configuration();
	prepare(c);
	for (nth = 1; reached; nth++) {
		const struct nlmsghdr *n = build(c);
		bool error;
		__u64 now;

		set_fault(nth);
		mnl_socket_sendto(nl, n, n->nlmsg_len);
		reached = !set_fault(0);
		error = was_refused();
		now = configuration();
		if (error && now == before) {
			refused++;
			continue;
		}
		wrong += now != after;
		prepare(c);
	}
	printf("%1$s.allocations=%2$d\n%1$s.refused=%3$d\n%1$s.wrong=%4$d\n", c->name, nth - 2,
	       refused, wrong + (before == after));
}

int main(int argc, char **argv)
{
	if (argc != 2)
		errx(2, "usage: faults DEV");
	open_device(argv[1]);
	fail_nth = open("/proc/thread-self/fail-nth", O_RDWR);
	for (size_t i = 0; i < MNL_ARRAY_SIZE(commands); i++)
		if (applies(&commands[i]))
			fail_each_allocation(&commands[i]);
	return 0;
}
