#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Kernel: uml
# "pdrrctl qdisc" and "pdrrctl class" beside tc.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"

# These move with the clock, between one program's reading and the other's.
steady()
{
	sed -E 's/((idle_time|fictitious_bytes)"?[ :])[^ ,]*/\1/g'
}

# require_alike WORD...: the same bytes, for a command that prints some of pdrr's.
require_alike()
{
	tc "$@" | steady >"$TMP/tc"
	pdrrctl "$@" | steady >"$TMP/pdrrctl"
	grep -q pdrr "$TMP/tc"
	require_equal "$(diff "$TMP/tc" "$TMP/pdrrctl" || :)" "" "$*: what differs"
}

# configure PROGRAM: and print the outcome after each command, as tc sees it.
configure()
{
	local words

	while read -ra words; do
		"$1" "${words[@]}"
		tc -d qdisc show dev wan
		tc -d class show dev wan
	done <<-END
		qdisc add dev wan root handle 1: pdrr bandwidth 20mbit docsis nat
		qdisc change dev wan handle 1 pdrr rtt 50ms
		class add dev wan parent 1: classid 1:a pdrr rate 10% dscp ef,cs5
		class add dev wan classid 1:20 pdrr weight 3 aqm red
		class change dev wan classid 1:20 pdrr aqm inherit ceil 5mbit
		class replace dev wan parent 1: classid 1:30 pdrr priority rate 1mbit
		class del dev wan classid 1:a
		qdisc replace dev wan root pdrr reset bandwidth 30mbit
		qdisc replace dev wan parent root handle 2: pdrr preset diffserv bandwidth 5mbit
		qdisc del dev wan root
	END
}

test_commands_have_the_same_effect()
{
	configure tc >"$TMP/tc"
	configure pdrrctl >"$TMP/pdrrctl"
	require_match "$(<"$TMP/pdrrctl")" 'class pdrr 1:30'
	require_equal "$(diff "$TMP/tc" "$TMP/pdrrctl" || :)" "" "what differs"
}

test_text_and_json_are_the_same()
{
	local flags

	use_qdisc pdrr 2mbit limit 20
	tc class add dev wan classid 1:10 pdrr rate 1mbit dscp ef
	run_traffic time=0.3 udp rate=3mbit voice: tos=184 other:
	pause 30
	for flags in '' -s '-s -d' '-r -s' -j '-s -j' '-stats -json'; do
		# shellcheck disable=SC2086
		require_alike $flags qdisc show dev wan
	done
	require_alike qdisc show handle 1:
	require_alike -j qdisc ls handle 1:
	require_alike -s class show dev wan
	require_alike class show dev wan parent 1: classid 1:10

	pdrrctl -s -j class show dev wan classid 1:10 | flatjson >"$TMP/class"
	load "$TMP/class"
	require 'options.rate == 125000 && stats.packets > 0 && stats.pdrr.drop_overlimit > 0'
	# An old tc has no JSON for classes.
	[[ $(tc -j class show dev wan) != \[* ]] || require_alike -s -j class show dev wan
}

# The first packet keeps the parent busy for forty seconds, and the rest stand.
test_a_backlog_and_a_parent_are_written_the_same()
{
	local size

	for size in 1000 1012; do
		tc -batch - <<-END
			qdisc add dev wan root handle 1: htb default 2
			class add dev wan classid 1:2 htb rate 200bit burst 1 cburst 1 quantum 1514
			qdisc add dev wan parent 1:2 handle $size: pdrr bandwidth 8kbit aqm none
		END
		run_traffic time=0.1 drain=0 udp a: size=$size pps=1000 packets=3
		require_match "$(tc -s qdisc show dev wan parent 1:2)" 'backlog [^ ]+ 2p'
		require_equal "$(pdrrctl -s qdisc show dev wan | head -3)" \
			"$(tc -s qdisc show dev wan parent 1:2 | head -3)"
		tc qdisc del dev wan root
	done
}

test_other_qdiscs_are_neither_shown_nor_touched()
{
	use_qdisc fq_codel 5mbit
	require_equal "$(pdrrctl qdisc; pdrrctl class show dev wan; pdrrctl -j qdisc)" "[]"
	refuses 'no such pdrr' pdrrctl qdisc del dev wan root
	refuses 'no such pdrr' pdrrctl class del dev wan classid 1:1
	refuses 'no such pdrr' pdrrctl class add dev wan parent 1: classid 1:2 pdrr weight 2
	refuses 'unknown word "cake"' pdrrctl qdisc replace dev wan root cake
	require_match "$(tc class show dev wan)" 'htb 1:1'
}

test_bad_commands_are_explained()
{
	use_qdisc pdrr 5mbit
	refuses 'Exclusivity|already|exists' pdrrctl qdisc add dev wan root handle 1: pdrr
	refuses 'did you mean "bandwidth"' pdrrctl qdisc change dev wan root pdrr bandwith 1mbit
	refuses 'name the device' pdrrctl qdisc add root pdrr
	refuses 'no device wann' pdrrctl qdisc show dev wann
	refuses 'needs a value' pdrrctl qdisc show dev
	refuses 'say which' pdrrctl qdisc del dev wan
	refuses 'write pdrr and' pdrrctl qdisc add dev wan root
	refuses 'contradicts' pdrrctl qdisc add dev wan parent 1:1 root pdrr
	refuses 'MAJOR:MINOR' pdrrctl class add dev wan classid 1:10000 pdrr
	refuses 'MAJOR:,' pdrrctl qdisc add dev wan root handle 1:1 pdrr
	refuses 'unknown action' pdrrctl qdisc remove dev wan root
	refuses 'needs root' setpriv --reuid 65534 pdrrctl qdisc del dev wan root
	require_match "$(setpriv --reuid 65534 pdrrctl qdisc)" 'dev wan root .*bandwidth 5Mbit'
}

run_cases "$@"
