# SPDX-License-Identifier: GPL-2.0
# Draws the home of the number "home".  It prints three lines:
#
#   the line's rates up and down, the shaper's, the round trip, and flows or hosts
#   the groups for the traffic tool, each named USER_DIRECTION and a number
#   cake's words for both qdiscs, which are none unless "words" is set

# Park and Miller's generator, which every awk computes alike
function random() { state = state * 48271 % 2147483647; return state / 2147483647 }
function between(low, high) { return low + (high - low) * random() }
function whole(low, high) { return int(between(low, high + 1)) }
function min(a, b) { return a < b ? a : b }

# Evenly on a logarithmic scale.  BusyBox's awk has no logarithm.
function spread(low, high,	steps, value)
{
	for (value = low; value < high; value *= 1.01)
		steps++
	for (steps = whole(1, steps); --steps;)
		low *= 1.01
	return low
}

function one_of(list,	item, count)
{
	count = split(list, item, ",")
	return item[whole(1, count)]
}

# A connection's client is at home, whichever way its data goes.
function add(name, way, text,	near)
{
	near = way == "down" && text ~ /^udp/ ? "dst" : "src"
	groups = groups " " name "_" way (++count) ": " text (way == "down" ? " reverse " : " ") \
		 near "=" host " " (near == "src" ? "dst" : "src") "=" count
}

function transport() { return one_of("quic,quic,quic cc=bbr,tcp,tcp,tcp cc=bbr") }
function late() { return sprintf(" start=%.2f", between(4, 7)) }
function early_or_late() { return random() < 0.5 ? "" : late() }

function draw_line(	kind, pair)
{
	kind = random()
	slow = kind < 0.2
	if (slow) {
		rate["up"] = int(spread(500, 20000))
		rate["down"] = int(rate["up"] * spread(1, 20))
		return
	}
	split(kind < 0.85 ? one_of("16/1,25/5,30/3,50/10,60/20,100/10,100/20,40/40") : \
	      kind < 0.95 ? "300/40" : "1000/50", pair, "/")
	rate["down"] = 1000 * pair[1]
	rate["up"] = 1000 * pair[2]
}

function transfers(way)
{
	add("transfer", way, transport() " flows=" int(spread(1, 33)) " stagger=" whole(0, 30) "ms" \
	    early_or_late())
}

# The last two ignore congestion, and are found on slow lines only.
function heavy_user(kind)
{
	if (kind <= 2) {
		transfers("up")
	} else if (kind <= 6) {
		transfers("down")
	} else if (kind == 7) {
		add("transfer", "up", "quic flows=30 scatter=1")
		add("noise", "up", "udp fresh size=120 poisson pps=50")
	} else if (kind == 8) {
		add("noise", "up", sprintf("udp flows=30 size=1400 poisson rate=%.2fkbit",
					   rate["up"] * between(0.4, 0.8) / 30))
	} else {
		add("noise", "up", sprintf("udp fresh size=120 poisson rate=%dkbit",
					   rate["up"] * between(0.1, 0.7)))
	}
}

function call(	start, kbit)
{
	start = early_or_late()
	kbit = between(800, 1900)
	add("voice", "up", "udp size=200 pps=50" start)
	add("voice", "down", "udp size=200 pps=50" start)
	add("video", "up", sprintf("gcc rate=%dkbit", min(kbit, 0.3 * rate["up"])) start)
	add("video", "down", sprintf("gcc rate=%dkbit", min(kbit, 0.3 * rate["down"])) start)
}

function game(	burst, text)
{
	burst = whole(1, rate["up"] < 2000 ? 1 : 3)
	text = "udp burst=" burst " pps=" 64 * burst early_or_late() " size="
	add("game", "up", text whole(60, 120))
	add("game", "down", text whole(100, rate["down"] < 10000 ? 200 : 1000))
}

# A page takes up to an eighth of a second of the line, on up to twenty connections.
function pages(	bytes, parallel)
{
	bytes = min(spread(10000, 200000), rate["down"] * 125 / 8)
	parallel = whole(1, min(20, rate["down"] * 125 / 8 / bytes))
	add("page", "down", sprintf("%s flows=8 parallel=%d bytes=%d start=5 stagger=650ms",
				    one_of("tcp,quic"), parallel, bytes))
}

function light_user(kind)
{
	if (kind <= 2)
		call()
	else if (kind == 3)
		game()
	else if (kind == 4)
		add("cloud", "down", sprintf("gcc fps=60 keyframes=0 rate=%dkbit",
					     min(45000, 0.3 * rate["down"])))
	else if (kind <= 6)
		pages()
	else if (kind == 7)
		add("film", "down", sprintf("%s fps=0.5 rate=%dkbit start=%.2f", transport(),
					    min(15000, rate["down"] * between(0.05, 0.2)), between(1, 2)))
	else
		add("lookup", "down", "quic flows=20 bytes=" whole(200, 3000) " start=5 stagger=250ms")
}

function mark(names, tos)
{
	if (random() < 0.67)
		gsub(" (" names ")_[a-z0-9]*:", "& tos=" tos, groups)
}

# Words for both directions of both qdiscs, and marks for the tins to go by.
function cake_words()
{
	mark("voice|game", 184)
	mark("video|cloud", 136)
	mark("noise", 32)
	return one_of("triple-isolate,triple-isolate,,") " " \
	       one_of("besteffort,diffserv3,diffserv4,diffserv4,diffserv8") " " \
	       one_of("no-ack-filter,ack-filter,ack-filter-aggressive")
}

BEGIN {
	state = home
	# Neighbouring numbers would otherwise draw alike.
	for (i = 0; i < 4; i++)
		state = (whole(1, 46340) * whole(1, 46340) + home) % 2147483646 + 1
	draw_line()
	print rate["up"] / 1000, rate["down"] / 1000, 0.95 * rate["up"] / 1000,
	      0.9 * rate["down"] / 1000, whole(10, 80), random() < 0.7 ? "hosts" : "flows"
	for (users = whole(1, 3); users; users--) {
		host = whole(1, 4)
		heavy_user(whole(1, slow ? 9 : 7))
	}
	for (users = whole(2, 3); users; users--) {
		host = whole(1, 4)
		light_user(whole(1, 8))
	}
	extra = words ? cake_words() : ""
	print groups
	print extra
}
