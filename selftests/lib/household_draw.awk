# SPDX-License-Identifier: GPL-2.0
# Draws a household: a line for the link, one of groups for the traffic tool, and one of
# cake's words, which is empty unless "cake" is set.
# A group's name ends in its direction and a number.

# Park and Miller's generator, which every awk computes alike
function random() { state = state * 48271 % 2147483647; return state / 2147483647 }
function between(low, high) { return low + (high - low) * random() }
function whole(low, high) { return int(between(low, high + 1)) }

# Evenly on a logarithmic scale.  BusyBox's awk has no logarithm.
function spread(low, high,	steps, value)
{
	for (value = low; value < high; value *= 1.01)
		steps++
	for (steps = whole(1, steps); --steps;)
		low *= 1.01
	return low
}

function add(name, way, words)
{
	if (way == "up")
		words = words " src=" host
	else
		words = words " reverse " (words ~ /tcp/ ? "src=" : "dst=") host
	if (cake)
		words = words (words ~ /src=/ ? " dst=" : " src=") (count % 3 + 1)
	groups = groups " " name "_" way (++count) ": " words
}

function any_way() { return random() < 0.5 ? "up" : "down" }
function cc() { return random() < 0.67 ? "tcp cc=cubic" : "tcp cc=bbr" }

function frames(name, way, share,	pps, size)
{
	size = rate[way] * share * 125 / 30
	pps = int(size / 1200) + 1
	add(name, way, sprintf("udp size=%d burst=%d pps=%d", size / pps, pps, 30 * pps))
}

function heavy_user(kind, start)
{
	if (kind <= 2)
		add("bulk", "up", cc() " flows=" int(spread(1, 17)) " start=" start)
	else if (kind <= 5)
		add("bulk", "down", cc() " flows=" int(spread(1, 65)) " start=" start)
	else if (kind == 6)
		add("late", any_way(), cc() " flows=" whole(1, 4) " start=7 warmup=9")
	else if (kind == 7)
		add("peers", "up", sprintf("udp flows=30 size=1400 poisson rate=%.2fkbit start=%d",
					   rate["up"] * between(0.4, 0.8) / 30, start))
	else
		add("probes", "up", sprintf("udp fresh size=120 poisson rate=%dkbit start=%d",
					    rate["up"] * between(0.1, 0.7), start))
}

function light_user(kind,	words, burst)
{
	if (kind == 1) {
		words = "udp size=200 pps=50" (random() < 0.5 ? "" : " start=7")
		add("call", "up", words)
		add("call", "down", words)
	} else if (kind == 2) {
		burst = whole(1, 3)
		words = "udp burst=" burst " pps=" 64 * burst " size="
		add("game", "up", words whole(60, 120))
		add("game", "down", words whole(100, rate["down"] < 10000 ? 200 : 1000))
	} else if (kind == 3) {
		frames("video", any_way(), between(0.1, 0.25))
	} else if (kind == 4) {
		add("page", "down", sprintf("tcp flows=18 bytes=%d start=6 stagger=250ms",
					    spread(2000, rate["down"] < 5000 ? 10000 : 100000)))
	} else {
		add("request", any_way(), "tcp flows=10 bytes=" whole(500, 2000) " start=6 stagger=500ms")
	}
}

function one_of(list,	item, count)
{
	count = split(list, item, ",")
	return item[whole(1, count)]
}

function mark(names, tos)
{
	if (random() < 0.67)
		gsub(" (" names ")_[a-z0-9]*:", "& tos=" tos, groups)
}

# Words for both directions of both qdiscs, and marks for the tins to go by.
function cake_words()
{
	mark("call|game", 184)
	mark("video|stream", 136)
	mark("peers|late", 32)
	return one_of("triple-isolate,triple-isolate,,") " " \
	       one_of("besteffort,diffserv3,diffserv4,diffserv4,diffserv8") " " \
	       one_of("no-ack-filter,ack-filter,ack-filter-aggressive")
}

BEGIN {
	state = seed
	# Neighbouring seeds would otherwise draw alike.
	for (i = 0; i < 4; i++)
		state = (whole(1, 46340) * whole(1, 46340) + seed + (stream ? 7919 : 0)) % 2147483646 + 1
	rate["up"] = int(spread(500, 20000))
	rate["down"] = int(rate["up"] * spread(1, 20))
	print rate["up"], rate["down"], whole(10, 100), whole(0, 1)

	host = whole(1, 4)
	if (stream)
		frames("stream", any_way(), between(0.15, 0.45))
	for (users = whole(1, 3); users; users--) {
		host = whole(1, 4)
		heavy_user(whole(1, 8), stream ? 3 : 0)
	}
	for (users = whole(2, 3); users; users--) {
		host = whole(1, 4)
		light_user(whole(1, 5))
	}
	if (cake)
		words = cake_words()
	print groups
	print words
}
