#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Which class a packet goes to, and the classes of "preset diffserv".
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/customers.sh
source "$LIB/customers.sh"

# lands_in MINOR WORD...: such packets go to this class.
lands_in()
{
	local before

	read_classes
	before=${M[c$1.packets]}
	run_traffic time=0.05 drain=20ms probe: udp size=200 pps=200 packets=5 "${@:2}"
	read_classes
	require "probe.total_received == 5 && c$1.packets == $before + 5" "${*:2}"
}

filter()
{
	tc filter add dev wan parent 1: protocol ip "$@"
}

test_every_kind_of_filter_selects_a_class()
{
	local minor

	use_qdisc pdrr 10mbit
	for minor in 1 2 3 4; do
		tc class add dev wan parent 1: classid 1:$minor pdrr
	done
	filter prio 1 u32 match ip src 10.1.0.2 classid 1:1
	filter prio 2 flower src_ip 10.1.0.3 classid 1:2
	filter prio 3 handle 7 fw classid 1:3
	# A program of one instruction: return 1:4.
	filter prio 4 bpf bytecode "1,6 0 0 $((0x10004))"
	lands_in 1 src=2
	lands_in 2 src=3
	lands_in 3 mark=7
	lands_in 4 src=4
}

test_priority_precedes_filters_then_dscp_then_default()
{
	use_qdisc pdrr 10mbit default 1f
	add_customers "" "" "dscp af11,46"
	tc class add dev wan parent 1: classid 1:1f pdrr
	lands_in 12 src=1 tos=40 priority=0x10012
	lands_in 11 src=1 tos=40 priority=0x10099
	lands_in 11 src=1 tos=40 priority=0x20012
	lands_in 11 src=1 tos=40
	lands_in 13 src=9 tos=40
	lands_in 13 src=9 tos=184 ecn ipv6
	lands_in 1f src=9 tos=48
}

test_unclassified_packets_are_carried_and_a_filter_may_drop()
{
	use_qdisc pdrr 10mbit default 77
	add_customers "rate 1mbit"
	filter prio 2 u32 match ip src 10.1.0.2 classid 1:99
	filter prio 3 u32 match ip src 10.1.0.3 action drop
	run_traffic time=0.1 udp pps=200 packets=5 astray: src=2 banned: src=3 other: src=4
	read_qdisc
	read_classes
	require "astray.received == 5 && other.received == 5 && c11.packets == 0"
	require "banned.received == 0 && pdrr.drop_filter == 5 && drops == 5"
}

test_the_preset_sorts_all_64_code_points()
{
	local dscp groups=()

	use_qdisc pdrr 100mbit preset diffserv
	# Code point n sends n + 1 packets, so that a swap shows in the sums.
	for dscp in {0..63}; do
		groups+=("d$dscp:" "tos=$((dscp * 4))" "packets=$((dscp + 1))")
	done
	run_traffic time=0.4 udp socket size=100 pps=200 "${groups[@]}"
	read_classes
	require "ce0.packets == 40 + 44 + 46 + 48 + 56 + 5"
	require "ca1.packets == 10 + 12 + 14 + 3"
	require "ca2.packets == 16 + 18 + 20 + 22 + 4"
	require "ca3.packets == 24 + 26 + 28 + 30 + 4"
	require "ca4.packets == 32 + 34 + 36 + 38 + 4"
	require "cc0.packets == 1 + 8 + 2"
	# The router may add a multicast report of its own.
	require "cb0.packets >= 64 * 65 / 2 - 239 - 39 - 80 - 112 - 144 - 11"
}

# Every class of the preset but the expedited one, saturated on 10 Mbit/s.
OTHERS=(af1: tos=40 af2: tos=72 af3: tos=104 af4: tos=136 best: rate=4mbit lower: tos=4 rate=1mbit)

test_expedited_traffic_waits_at_most_two_packet_times()
{
	ip_link 10mbit preset diffserv
	run_traffic time=2.5 warmup=0.5 udp rate=2mbit "${OTHERS[@]}" \
		voice: tos=184 size=200 rate=2.4mbit
	expect "voice.loss == 0 && voice.max <= 2 * 1.2"
}

test_expedited_traffic_at_three_times_its_rate_starves_nobody()
{
	local name

	ip_link 10mbit preset diffserv
	run_traffic time=5 warmup=1.5 udp size=1000 rate=2mbit "${OTHERS[@]}" \
		voice: tos=184 rate=7.5mbit
	# The rates leave 3.5 Mbit/s to 34 units of weight.
	expect_near voice.rate "2.5 + 3.5 / 34" 2
	for name in af{1..4}; do
		expect_near "$name.rate" "1 + 3.5 * 4 / 34" 2
	done
	expect_near best.rate "3.5 * 16 / 34" 2
	expect "abs(lower.rate - 3.5 / 34) * 3.5e6 / 8 <= 2000" "within two packets"
	for name in voice af{1..4} best lower; do
		require "$name.reordered == 0"
	done
}

test_a_flow_of_mixed_precedences_keeps_its_order()
{
	ip_link 10mbit preset diffserv
	tc class change dev wan classid 1:a1 pdrr meter trtcm pir 2mbit remark af1
	run_traffic time=1.5 udp size=64-1500 poisson best: rate=9mbit \
		assured: tos=40 flows=3 rate=1.3mbit
	read_classes
	expect "assured.tos.40 > 0 && assured.tos.48 > 0 && assured.tos.56 > 0"
	expect "ca1.precedence3_drops > 10 * ca1.precedence1_drops" "the class runs wred"
	require "assured.reordered == 0"
}

test_the_preset_demotes_excess_and_the_textbook_polices_it()
{
	ip_link 10mbit preset diffserv
	run_traffic time=1 voice: udp tos=184 rate=7.5mbit
	expect "voice.loss == 0"
	tc class change dev wan classid 1:e0 pdrr meter tb exceed drop aqm none
	run_traffic time=1.5 warmup=0.5 voice: udp tos=184 rate=7.5mbit
	expect_near voice.rate 2.5 2
	tc qdisc change dev wan root pdrr bandwidth 20mbit
	run_traffic time=1.5 warmup=0.5 voice: udp tos=184 rate=7.5mbit
	expect_near voice.rate 5 2 "the share follows the link"
}

run_cases "$@"
