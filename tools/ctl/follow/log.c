// SPDX-License-Identifier: GPL-2.0
/* One line for each event: text for people, or a JSON object. */
#include <arpa/inet.h>
#include <stdio.h>

#include "../../../lib/json.h"
#include "clock.h"
#include "follow.h"

struct wording {
	const char *key;
	const char *text;
};

static const struct wording actions[] = {
	[ACTION_HOLD]	= { "hold", "hold: no more is wanted" },
	[ACTION_RAISE]	= { "raise", "raise: the link is clear" },
	[ACTION_CUT]	= { "cut", "cut: the link has a queue" },
	[ACTION_REBASE]	= { "rebase", "rebase: that delay is no queue" },
	[ACTION_BLIND]	= { "no signal", "no signal: holding a safe rate" },
};

static const struct wording healths[] = {
	[HEALTH_GOOD]	 = { "good", "is in use again" },
	[HEALTH_DEAD]	 = { "dead", "is set aside: it does not answer" },
	[HEALTH_ERRATIC] = { "erratic", "is set aside: its delay is erratic" },
};

static const char *const sources[] = {
	[SOURCE_NONE] = "none", [SOURCE_TCP] = "tcp", [SOURCE_REFLECTORS] = "reflectors",
};

static void begin(const struct flags *flags, const char *type)
{
	__s64 now = read_clock(CLOCK_REALTIME);

	if (!flags->json)
		return;
	json_open(NULL, '{');
	json_literal("time", textf("%lld.%03lld", now / SEC, now % SEC / MSEC).s);
	json_string("type", type);
}

void log_decision(const struct flags *flags, enum direction dir, const struct decision *decision,
		  enum source source, __s64 queue)
{
	begin(flags, "decision");
	if (!flags->json) {
		printf("%-4s %9s  load %9s  delay %7s  %s\n", direction_names[dir],
		       format_rounded(PDRR_UNIT_RATE, decision->rate).s,
		       format_rounded(PDRR_UNIT_RATE, decision->load).s,
		       source ? textf("%.1fms", (double)queue / MSEC).s : "?",
		       actions[decision->action].text);
		return;
	}
	json_string("direction", direction_names[dir]);
	json_string("action", actions[decision->action].key);
	json_literal("rate", format_plain(PDRR_UNIT_RATE, decision->rate).s);
	json_literal("load", format_plain(PDRR_UNIT_RATE, decision->load).s);
	json_literal("delay", source ? format_plain(PDRR_UNIT_TIME, queue).s : "null");
	json_string("source", sources[source]);
	json_close('}');
}

void log_reflector(const struct flags *flags, const struct reflector *reflector)
{
	char address[INET6_ADDRSTRLEN];

	if (IN6_IS_ADDR_V4MAPPED(&reflector->address))
		inet_ntop(AF_INET, reflector->address.s6_addr + MAPPED_AT, address,
			  sizeof(address));
	else
		inet_ntop(AF_INET6, &reflector->address, address, sizeof(address));
	begin(flags, "reflector");
	if (!flags->json) {
		printf("reflector %s %s\n", address, healths[reflector->health].text);
		return;
	}
	json_string("address", address);
	json_string("state", healths[reflector->health].key);
	json_close('}');
}

void log_device(const struct flags *flags, const char *dev, const char *state)
{
	begin(flags, "device");
	if (!flags->json) {
		printf("%s is %s\n", dev, state);
		return;
	}
	json_string("dev", dev);
	json_string("state", state);
	json_close('}');
}
