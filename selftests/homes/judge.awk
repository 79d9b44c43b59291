# SPDX-License-Identifier: GPL-2.0
# Compares two results of one home, and prints "worse|severe|better TEXT" for each figure
# of the first that a person would notice.  A severe one is worse, by both three times
# and 200 ms, for a call, a game or a page.

FNR == 1 { file++ }
{ value[file, $1] = $2 }
file == 1 && $1 ~ /^[a-z]+_(up|down)[0-9]+\.rate$/ { user[++users] = substr($1, 1, length($1) - 5) }

function say(verdict, key)
{
	printf "%s %s %.4g against %.4g\n", verdict, key, value[1, key], value[2, key]
}

# A cost is noticed if it is over RATIO times the other's, and over it by MARGIN.
function cost(key, ratio, margin, base, may_be_severe,	ours, theirs)
{
	if (!((1, key) in value && (2, key) in value))
		return
	ours = value[1, key] - base
	theirs = value[2, key] - base
	if (may_be_severe && ours > 3 * theirs && ours > theirs + 200)
		say("severe", key)
	else if (ours > ratio * theirs && ours > theirs + margin)
		say("worse", key)
	else if (theirs > ratio * ours && theirs > ours + margin)
		say("better", key)
}

function finished(key)
{
	if (value[1, key] <= value[2, key] - 2)
		say("worse", key)
	else if (value[2, key] <= value[1, key] - 2)
		say("better", key)
}

# GAIN is what others have gained in the first, which is added back for whichever has lost it.
function rate(key, gain)
{
	if (value[1, key] + (gain > 0 ? gain : 0) < 0.75 * value[2, key])
		say("worse", key)
	else if (value[2, key] - (gain < 0 ? gain : 0) < 0.75 * value[1, key])
		say("better", key)
}

function way_of(name) { return name ~ /_up/ ? "up" : "down" }

END {
	for (i = 1; i <= users; i++)
		if (user[i] ~ /^(video|cloud)/)
			gained[way_of(user[i])] += value[1, user[i] ".rate"] - value[2, user[i] ".rate"]
	for (i = 1; i <= users; i++) {
		name = user[i]
		path = way_of(name) == "down" ? value[1, "rtt"] : 0
		if (name ~ /^(voice|game)/) {
			cost(name ".loss", 1, 1)
			cost(name ".p99", 1.3, 10, path, 1)
		} else if (name ~ /^(video|cloud)/) {
			cost(name ".frame_loss", 1, 3)
			cost(name ".frame_p99", 1.3, 20, path, 1)
			rate(name ".rate")
		} else if (name ~ /^(page|lookup|film)/) {
			time = name (name ~ /^film/ ? ".frame" : ".fct")
			finished(name (name ~ /^film/ ? ".frames" : ".completed"))
			cost(time "_p50", 1.25, 50, 0, name ~ /^page/)
			cost(time "_p90", 1.25, 50, 0, name ~ /^page/)
		} else if (name ~ /^transfer/) {
			rate(name ".rate", gained[way_of(name)])
		}
	}
}
