#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Kernel: uml
# "pdrrctl follow" as a program: its words, its privileges and its end.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/modem.sh
source "$LIB/modem.sh"

test_bad_words_change_nothing()
{
	local before message words

	before=$(tc qdisc show)
	while IFS='|' read -r message words; do
		# shellcheck disable=SC2086
		refuses "$message" pdrrctl follow $words
	done <<-END
		name the device first|up 1mbit-2mbit
		no device nope|nope up 1mbit-2mbit
		give a range|wan
		needs MIN-MAX|wan up
		each with its unit|wan down 5-100mbit
		needs MIN-MAX|wan down 5mbit-
		lower rate comes first|wan down 9mbit-2mbit
		above 0|wan up 0mbit-2mbit
		fast|wan up 1mbit-fast
		twice|wan up 1mbit-2mbit up 1mbit-3mbit
		address of a far host|wan up 1mbit-2mbit reflector
		address of a far host|wan up 1mbit-2mbit reflector ten
		address of a far host|wan up 1mbit-2mbit reflector 127.0.0.1
		twice|wan up 1mbit-2mbit reflector 10.2.0.9 reflector ::ffff:10.2.0.9
		at most 8|wan up 1mbit-2mbit $(printf 'reflector 10.2.0.%d ' {1..9})
		nonsense|wan up 1mbit-2mbit nonsense
	END
	refuses 'cannot sample' setpriv --reuid=65534 pdrrctl follow wan up 1mbit-2mbit
	require_equal "$(tc qdisc show)" "$before"
}

test_it_keeps_one_capability_and_runs_alone()
{
	start_follow up 1mbit-4mbit down 5mbit overhead 30 reflector 10.2.0.9
	require_equal "$(awk '/^(Uid|Gid|CapPrm|CapEff|NoNewPrivs):/ { print $2 }' \
		"/proc/$FOLLOWER/status" | xargs)" '65534 65534 0000000000001000 0000000000001000 1'
	refuses 'another' pdrrctl follow wan up 1mbit-9mbit
	read_qdisc dev ifb-wan root
	require 'options.bandwidth == 625000 && options.overhead == 30'
	tc qdisc change dev wan root pdrr bandwidth 1gbit
	pause 0.5
	read_qdisc
	require 'options.bandwidth >= 125000 && options.bandwidth <= 500000' 'back in the range'
	expect 'options.bandwidth == 250000' 'where it was'
}

test_the_shaper_outlives_it()
{
	start_follow up 1mbit-4mbit
	run_traffic time=2 bulk: tcp
	kill -KILL "$FOLLOWER"
	wait "$FOLLOWER" 2>/dev/null || true
	read_qdisc
	require 'options.bandwidth >= 125000 && options.bandwidth <= 500000'
	expect 'options.bandwidth > 250000' 'TCP has raised it'

	start_follow up 1mbit-4mbit
	run_traffic time=2 bulk: tcp
	succeeds kill "$FOLLOWER"
	wait "$FOLLOWER"
	read_qdisc
	require 'options.bandwidth >= 125000 && options.bandwidth < 280000' 'the safe rate is left'
	expect 'options.bandwidth > 250000' 'no delay has lowered it'
}

test_it_rides_out_a_link_that_is_down_and_ends_at_stop()
{
	pdrrctl follow wan down 1mbit-4mbit >"$TMP/log" &
	pause 1
	ip link set wan down
	pause 1
	ip link set wan up
	pause 1
	succeeds kill -0 $!
	pdrrctl stop wan
	wait $!
	require_match "$(<"$TMP/log")" \
		'^wan is shaped.down +2Mbit +load +0bit +delay +\? +hold.*wan is no longer shaped$'
}

# await_events STATE...: the device's states in the log come to be these.
await_events()
{
	local tries states

	for ((tries = 0; tries < 50; tries++)); do
		states=$(sed -n 's/.*"type":"device".*"state":"\(.*\)".*/\1/p' "$TMP/log" | xargs)
		[[ $states != "$*" ]] || break
		pause 0.1
	done
	require_equal "$states" "$*"
}

test_it_waits_for_a_device_that_visits_another_namespace()
{
	start_follow up 1mbit-4mbit down 1mbit-4mbit
	# Too briefly to be seen missing.
	kill -STOP "$FOLLOWER"
	ip link set wan netns sender
	on sender ip link set wan netns router
	kill -CONT "$FOLLOWER"
	await_events shaped gone shaped
	ip link set wan netns sender
	await_events shaped gone shaped gone
	on sender ip link set wan netns router
	await_events shaped gone shaped gone shaped
	require_equal "$(tc qdisc show | grep -c 'pdrr 7064:')" 2
	require_match "$(tc filter show dev wan ingress)" 'Redirect to device ifb-wan'
}

test_it_ends_at_stop_though_the_device_goes()
{
	start_follow up 1mbit-4mbit
	kill -STOP "$FOLLOWER"
	pdrrctl stop wan
	ip link set wan netns sender
	kill -CONT "$FOLLOWER"
	await_events shaped no longer shaped
	kill "$FOLLOWER" 2>/dev/null || true
	wait "$FOLLOWER"

	on sender ip link set wan netns router
	start_follow down 1mbit-4mbit
	ip link del wan
	await_events shaped gone
	pdrrctl stop wan
	await_events shaped gone no longer shaped
	require_equal "$(ip link show type ifb)" ""
}

test_neither_shape_nor_a_stranger_takes_the_device_from_it()
{
	start_follow up 1mbit-4mbit
	refuses 'follow.*pdrrctl stop wan' pdrrctl shape wan up 9mbit
	refuses 'needs root' setpriv --reuid 1 pdrrctl stop wan
	pause 0.2
	succeeds kill -0 "$FOLLOWER"
}

test_downloads_go_on_when_the_ifb_is_deleted()
{
	start_follow up 1mbit-4mbit down 1mbit-4mbit
	run_traffic time=2 bulk: tcp
	ip link del ifb-wan
	wait "$FOLLOWER"
	run_traffic time=0.2 call: udp size=200 pps=50 reverse
	require 'call.received > 0 && call.loss == 0'
	read_qdisc
	require 'options.bandwidth < 280000' 'the safe rate is left'
}

run_cases "$@"
