# SPDX-License-Identifier: GPL-2.0
# Prints a series for modem.sh, in steps of 100 ms, from "kind", "seconds" and "seed".
#
# lte:        each direction wanders by itself, by a factor of 1.6 with a memory of 5 s,
#             around 10 and 20 Mbit/s, and flickers by 15%.  A handover, every 20 s on
#             average, stops the link for a step.
# satellite:  every 15 s the link stops for a step, and comes back with new rates, of 5 to 15
#             and 15 to 50 Mbit/s, and a round trip of 40 to 55 ms.  It flickers by 10%.

# The same numbers from every awk.
function uniform()
{
	seed = seed * 16807 % 2147483647
	return seed / 2147483647
}

function normal(  i, sum)
{
	for (i = 0; i < 12; i++)
		sum += uniform()
	return sum - 6
}

function step(stopped, up, down, flicker, rtt)
{
	up *= 1 + flicker * normal()
	down *= 1 + flicker * normal()
	printf "%.1f %.3f %.3f %s\n", n / 10, stopped ? 0.2 : up, stopped ? 0.2 : down, rtt
}

function wander(x)
{
	return 0.98 * x + 0.094 * normal()
}

# BusyBox's awk has no exp().
function grown(x,  i)
{
	x = 1 + x / 1024
	for (i = 0; i < 10; i++)
		x *= x
	return x
}

BEGIN {
	seed = seed * 7919 + 1
	normal()
	for (n = 0; n < 10 * seconds; n++) {
		if (kind == "lte") {
			up = wander(up)
			down = wander(down)
			step(uniform() < 1 / 200, 10 * grown(up), 20 * grown(down), 0.15, "")
		} else if (n % 150) {
			step(0, up, down, 0.1, "")
		} else {
			up = 5 + 10 * uniform()
			down = 15 + 35 * uniform()
			step(n > 0, up, down, 0.1, int(40 + 16 * uniform()))
		}
	}
}
