# SPDX-License-Identifier: GPL-2.0
# Compares two results of the traffic tool, and prints "VERDICT FACTOR TEXT" for each figure
# that is clearly worse or better in the first.

FNR == 1 { file++ }
{ value[file, $1] = $2 }
file == 1 && $1 ~ /^[a-z_0-9]*\.rate$/ { user[++users] = substr($1, 1, length($1) - 5) }

function say(verdict, factor, key)
{
	printf "%s %d %s %.4g against %.4g\n", verdict, factor, key, value[1, key], value[2, key]
}

# A cost of over RATIO times the other's, and SLACK, differs clearly.
function compare(key, ours, theirs, ratio, slack, worse)
{
	if (ours > ratio * theirs + slack)
		say(worse, (ours - slack) / (theirs > 0.001 ? theirs : 0.001), key)
	else if (theirs > ratio * ours + slack)
		say("better", 0, key)
}

function delay(key, base, slack)
{
	if ((1, key) in value && (2, key) in value)
		compare(key, value[1, key] - base, value[2, key] - base, 1.3, slack, "worse")
}

# The stream has kept a rate that it loses under the peer, and the others pay for that.
function is_traded(	name)
{
	name = user[1]
	return name ~ /^stream/ && value[1, name ".loss"] + 3 < value[2, name ".loss"]
}

END {
	packet_ms["up"] = 12112 / up
	packet_ms["down"] = 12112 / down
	both_ms = packet_ms["up"] + packet_ms["down"]
	for (i = 1; i <= users; i++) {
		name = user[i]
		way = name ~ /_up/ ? "up" : "down"
		if (name ~ /^(peers|probes)/)
			continue
		if (name ~ /^(bulk|late)/) {
			key = name ".rate"
			compare(key, value[2, key], value[1, key], 1.25, 0,
				is_traded() ? "traded" : "worse")
			delay(name ".rtt", 0, both_ms)
		} else if (name ~ /^(page|request)/) {
			key = name ".completed"
			compare(key, value[2, key], value[1, key], 1, 0, "worse")
			delay(name ".fct", 0, both_ms)
		} else {
			key = name ".loss"
			if (value[1, key] > value[2, key] + 3)
				say("worse", value[1, key] / (value[2, key] + 3), key)
			else if (value[2, key] > value[1, key] + 3)
				say("better", 0, key)
			delay(name ".p99", way == "down" ? rtt : 0, packet_ms[way])
		}
	}
}
