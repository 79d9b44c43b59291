#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Kernel: uml
# "pdrrctl shape" and "pdrrctl stop".
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"

# All that pdrrctl might touch, without the counters.
state()
{
	ip -o link
	tc qdisc show
	tc filter show dev wan root
	tc filter show dev wan ingress
	tc filter show dev wan egress
}

remember()
{
	state >"$TMP/state"
}

require_as_it_was()
{
	require_equal "$(state | diff "$TMP/state" - || :)" "" "$1: what differs"
}

shape()
{
	pdrrctl shape "$@" >"$TMP/said"
}

# The modem's side of the link adds no delay of its own.
both_ways()
{
	set_rtt 0
	"$1" udp size=1000 "${@:2}"
}

test_one_command_shapes_both_directions_and_stop_takes_it_back()
{
	remember
	# Under "ingress" what the AQM drops would count towards the rate.
	shape wan up 2mbit down 8mbit aqm none
	require_match "$(<"$TMP/said")" 'up +on wan: bandwidth 2Mbit .*nat .*dual-srchost'
	require_match "$(<"$TMP/said")" 'down on ifb-wan: bandwidth 8Mbit .*dual-dsthost'
	both_ways run_traffic time=1 warmup=0.3 up: rate=2.2mbit down: reverse rate=8.8mbit
	expect_near up.wire_rate 2 2
	expect_near down.wire_rate 8 2
	succeeds pdrrctl stop wan
	require_as_it_was stop
	require_match "$(pdrrctl stop wan 2>&1)" "set up nothing"
}

test_inside_hosts_share_equally_behind_nat()
{
	nft -f - <<-END
		table ip nat { chain out { type nat hook postrouting priority 100; masquerade; }; }
	END
	shape wan up 4mbit down 20mbit
	run_traffic time=4 warmup=1 udp busy: src=1 flows=6 rate=500kbit quiet: src=2 rate=3mbit
	expect_near quiet.rate busy.rate 5
}

test_new_rates_lose_no_packet()
{
	local step

	shape wan up 2mbit down 4mbit aqm none
	both_ways start_traffic time=1.5 drain=1 up: rate=2.2mbit down: reverse rate=4.4mbit
	for step in 1 2 3 4 5; do
		pause 0.2
		read_qdisc dev ifb-wan root
		expect 'qlen > 0' "a queue stands"
		shape wan up "$((2000 + step))kbit" down "$((4000 + step))kbit" aqm none
	done
	wait_traffic
	require 'up.total_received == up.total_sent && down.total_received == down.total_sent'
	read_qdisc dev ifb-wan root
	require 'options.bandwidth == 4005000 / 8 && packets >= down.total_sent'
}

test_a_command_gives_the_whole_shape()
{
	pdrrctl -j shape wan docsis down 8mbit nonat up 2mbit flows | flatjson >"$TMP/json"
	load "$TMP/json"
	require 'up.options.overhead == 18 && down.options.overhead == 18'
	require '!up.options.nat && !up.options.ingress && down.options.ingress'
	require_equal "${M[down.dev]} ${M[down.options.flowmode]}" "ifb-wan flows"
	shape wan up 2mbit
	require_match "$(<"$TMP/said")" 'down not shaped'
	require_equal "$(state | grep -cE 'ifb-wan|clsact|overhead 18' || :)" 0
	shape wan down unlimited
	require_equal "$(tc qdisc show | grep -o 'pdrr.*dev [^ ]*')" "pdrr 7064: dev ifb-wan"
}

test_rates_as_typed_and_the_words_of_one_direction_apply()
{
	pdrrctl -j shape dev wan up 2Mbps down 8 Mbit/s aqm none up: ack-filter down: wash |
		flatjson >"$TMP/json"
	load "$TMP/json"
	require_equal "${M[up.options.ack_filter]} ${M[down.options.ack_filter]}" \
		"ack-filter no-ack-filter"
	both_ways run_traffic time=1 warmup=0.3 tos=40 out: rate=2.2mbit in: reverse rate=8.8mbit
	expect_near out.wire_rate 2 2
	expect_near in.wire_rate 8 2
	require 'out.tos == 40 && in.tos == 0'
	succeeds pdrrctl stop dev wan
	require_equal "$(ip link show type ifb)" ""
}

# As when a hotplug script and a unit both see the link come up.
test_commands_at_once_take_turns()
{
	local n pids

	remember
	for _ in 1 2 3; do
		pids=()
		for n in 1 2 3 4; do
			shape wan up ${n}mbit down ${n}mbit &
			pids+=($!)
		done
		for n in "${pids[@]}"; do
			wait "$n" || fail "a command failed"
		done
		read_qdisc
		keep up
		read_qdisc dev ifb-wan root
		require 'options.bandwidth == up.options.bandwidth'
		require_equal "$(tc filter show dev wan ingress | grep -c 'Redirect to device ifb-wan')" 1
		pdrrctl stop wan
		require_as_it_was stop
	done
}

test_a_word_selects_pdrr_mq()
{
	ip link add several numtxqueues 4 type dummy
	ip link add single numtxqueues 1 type dummy
	remember
	shape several up 2mbit mq
	require_match "$(tc qdisc show dev several root)" '^qdisc pdrr_mq .*bandwidth 2Mbit'
	require_equal "$(pdrrctl qdisc show dev several root)" "$(tc qdisc show dev several root)"
	shape single up 2mbit mq
	require_match "$(<"$TMP/said")" 'up +on single: bandwidth 2Mbit'

	shape wan down 4mbit mq
	shape wan down 8mbit mq aqm none
	require_match "$(<"$TMP/said")" 'down on ifb-wan: mq bandwidth 8Mbit'
	refuses 'pdrrctl stop wan' pdrrctl shape wan down 1mbit
	both_ways run_traffic time=1 warmup=0.3 down: reverse flows=8 rate=1.1mbit
	expect_near down.wire_rate 8 2
	pdrrctl stop wan
	pdrrctl stop several
	pdrrctl stop single
	require_as_it_was stop
}

test_a_bad_command_changes_nothing()
{
	local pass

	tc qdisc add dev wan root cake bandwidth 3mbit
	for pass in "over cake" "over an earlier shape"; do
		remember
		refuses 'did you mean "docsis"' pdrrctl shape wan up 1mbit down 5mbit docsiss
		refuses 'give a unit' pdrrctl shape wan up 1mbit down 5
		refuses 'ambiguous' pdrrctl shape wan up 1mbps
		refuses 'needs a rate' pdrrctl shape wan up down 5mbit
		refuses 'given twice' pdrrctl shape wan up 1mbit up 5mbit
		refuses 'own bandwidth' pdrrctl shape wan bandwidth 5mbit
		refuses 'give a rate' pdrrctl shape wan
		refuses 'device first' pdrrctl shape up 1mbit
		refuses 'no device wann' pdrrctl shape wann up 1mbit
		refuses 'needs root' setpriv --reuid 65534 pdrrctl shape wan up 1mbit down 5mbit
		# The module refuses this for uploads, once it has taken it for downloads.
		refuses '^pdrrctl: wan: cannot set up pdrr' \
			pdrrctl shape wan up 9mbit down 5mbit meter trtcm cir 100% pir 6mbit
		require_as_it_was "$pass"
		shape wan up 2mbit down 8mbit docsis
	done
}

test_a_failure_half_way_changes_nothing()
{
	tc qdisc add dev wan ingress
	tc filter add dev wan ingress prio 65535 matchall action pass
	remember
	refuses 'cannot add the redirect' pdrrctl shape wan up 1mbit down 5mbit
	require_as_it_was "the priority is taken"

	ip link add ifb-wan type ifb
	remember
	refuses 'did not make it' pdrrctl shape wan up 1mbit down 5mbit
	succeeds pdrrctl stop wan
	require_as_it_was "the name is taken"
}

test_other_filters_stay_and_still_work()
{
	local hook

	for hook in ingress clsact; do
		tc qdisc add dev wan $hook
		tc filter add dev wan ingress protocol ip flower ip_proto udp dst_port 99 action drop
		remember
		shape wan up 2mbit down 8mbit
		both_ways run_traffic time=0.3 reverse pps=100 barred: port=99 free: port=98
		read_qdisc dev ifb-wan root
		require 'barred.received == 0 && free.loss == 0 && packets >= free.total_sent'
		succeeds pdrrctl stop wan
		require_as_it_was $hook
		tc qdisc del dev wan $hook
	done
}

test_stop_keeps_a_clsact_that_others_have_come_to_use()
{
	shape wan down 8mbit
	tc filter add dev wan egress matchall action pass
	pdrrctl stop wan
	require_match "$(tc filter show dev wan egress)" matchall
	require_equal "$(tc filter show dev wan ingress)" ""
}

test_a_root_of_somebody_else_goes_only_for_uploads_and_without_filters()
{
	tc qdisc add dev wan root handle 1: pdrr bandwidth 3mbit
	tc filter add dev wan parent 1: matchall action pass
	remember
	refuses 'has filters' pdrrctl shape wan up 2mbit down 8mbit
	shape wan down 8mbit
	pdrrctl stop wan
	require_as_it_was "downloads alone"
	tc filter del dev wan parent 1:
	require_match "$(pdrrctl shape wan up 2mbit 2>&1)" 'replaces pdrr 1:'

	tc qdisc replace dev wan root handle 1: tbf rate 3mbit burst 10k limit 10k
	tc qdisc add dev wan parent 1:1 handle 2: prio
	tc filter add dev wan parent 2: matchall action pass
	refuses 'has filters' pdrrctl shape wan up 2mbit
	require_match "$(tc filter show dev wan parent 2:)" matchall "a child's filter"
}

test_what_was_broken_is_mended()
{
	remember
	shape wan up 2mbit down 8mbit
	tc qdisc del dev ifb-wan root
	refuses 'cannot set up pdrr' \
		pdrrctl shape wan up 9mbit down 5mbit meter trtcm cir 100% pir 6mbit
	require_equal "$(pdrrctl qdisc show dev ifb-wan)" "" "a failure mends nothing"
	ip link del ifb-wan
	shape wan up 2mbit down 8mbit
	both_ways run_traffic time=0.3 down: reverse pps=100
	require 'down.loss == 0'
	pdrrctl stop wan
	require_as_it_was stop
}

test_a_device_may_go_return_or_be_renamed()
{
	local name

	remember
	for name in enx001122334455 enx001122334456; do
		ip link add $name type dummy
		shape $name up 2mbit down 8mbit
	done
	require_equal "$(ip -o link show type ifb | wc -l)" 2 "ifbs of two long names"
	ip link del enx001122334455
	ip link add enx001122334455 type dummy
	succeeds pdrrctl shape enx001122334455 down 8mbit
	ip link del enx001122334455
	succeeds pdrrctl stop enx001122334455
	ip link set enx001122334456 name other
	succeeds pdrrctl stop other
	ip link del other
	require_as_it_was stop
}

test_a_renamed_device_keeps_its_downloads()
{
	shape wan down 8mbit
	ip link set wan down
	ip link set wan name moved
	succeeds pdrrctl stop wan
	refuses 'cannot set up pdrr' \
		pdrrctl shape moved up 9mbit down 5mbit meter trtcm cir 100% pir 6mbit
	require_match "$(tc filter show dev moved ingress)" 'Redirect to device ifb-wan'
	ip link add wan type dummy
	refuses 'pdrrctl stop moved' pdrrctl shape wan down 1mbit
	shape wan up 1mbit
	require_match "$(<"$TMP/said")" 'down not shaped'
	succeeds pdrrctl stop wan
	require_match "$(tc filter show dev moved ingress)" 'Redirect to device ifb-wan'
	tc class add dev ifb-wan classid 7064:10 pdrr weight 2
	shape moved down 5mbit
	require_match "$(<"$TMP/said")" 'down on ifb-wan: bandwidth 5Mbit'
	require_match "$(tc class show dev ifb-wan)" 'class pdrr 7064:10' "changed in place"
	tc qdisc del dev moved clsact
	pdrrctl stop moved
	require_equal "$(ip link show type ifb; tc filter show dev moved ingress)" ""
}

# killed_at STEP WORD...: false if the command has fewer steps, and so has run to its end.
killed_at()
{
	local status=0

	(KILL_AT=$1 LD_PRELOAD=$TOP/build/bin/kill_at.so pdrrctl "${@:2}" || exit) &>/dev/null ||
		status=$?
	((status == 128 + 9))
}

require_mended()
{
	shape wan up 2mbit down 8mbit
	require_equal "$(tc filter show dev wan ingress | grep -c 'Redirect to device ifb-wan')" 1
	pdrrctl stop wan
	require_as_it_was "$1"
}

test_sigkill_at_any_step_of_shape_is_mended()
{
	local step

	need_checkout
	remember
	for ((step = 1; ; step++)); do
		killed_at $step shape wan up 2mbit down 8mbit || break
		pdrrctl stop wan 2>/dev/null
		require_as_it_was "stop after step $step"
		killed_at $step shape wan up 2mbit down 8mbit
		require_mended "shape after step $step"
	done
	require "$step > 6"
}

test_sigkill_at_any_step_of_stop_or_of_a_new_redirect_is_mended()
{
	local step

	need_checkout
	remember
	for ((step = 1; ; step++)); do
		shape wan up 2mbit down 8mbit
		killed_at $step stop wan || break
		pdrrctl stop wan
		require_as_it_was "step $step of stop"
	done
	require "$step > 4"
	for ((step = 5; ; step++)); do
		shape wan down 8mbit
		ip link del ifb-wan
		killed_at $step shape wan down 8mbit || break
		require_mended "step $step of a new redirect"
	done
	require "$step > 9"
}

run_cases "$@"
