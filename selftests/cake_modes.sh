#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Kernel: uml
# Tins, host modes and the ACK filter beside cake's, in the same run; and l4s.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"

VOICE=tos=184 VIDEO=tos=136 BULK=tos=32
CALL=(udp size=200 pps=50)
LENGTH=(time=8 warmup=3 lazy)

# against_cake RATE "WORD..." GROUP...: cake's results are cake.KEY.
against_cake()
{
	local kind words

	read -ra words <<<"$2"
	WHAT=$2
	for kind in cake pdrr; do
		use_qdisc $kind "$1" "${words[@]}"
		run_traffic "${LENGTH[@]}" "${@:3}"
		[[ $kind == pdrr ]] || keep cake
	done
}

# like_cake GROUP...: each has cake's rate, and no longer a round trip.
like_cake()
{
	local group

	for group; do
		expect_near "$group.rate" "cake.$group.rate" 5 "$WHAT"
		[[ ! ${M[$group.rtt]-} ]] || expect "$group.rtt <= 1.1 * cake.$group.rtt" "$WHAT"
	done
}

# nearly_like_cake GROUP PERCENT TIMES: the same marks, and the figures that have been reached.
nearly_like_cake()
{
	xfail "$(near "$1.rate" "cake.$1.rate" 5)" "$(near "$1.rate" "cake.$1.rate" "$2")" "$WHAT"
	xfail "$1.rtt <= 1.1 * cake.$1.rtt" "$1.rtt <= $3 * cake.$1.rtt" "$WHAT"
}

# The longest wait for the packet on the wire varies a little from run to run.
as_quick_as_cake()
{
	local group

	for group; do
		expect "$group.loss == 0 && $group.p99 <= 1.05 * cake.$group.p99" "$WHAT"
	done
}

test_four_busy_tins_share_as_in_cake()
{
	local LENGTH=("${LENGTH[@]}" time=20)

	against_cake 10mbit diffserv4 voice: tcp $VOICE video: tcp flows=2 $VIDEO rest: tcp flows=4 \
		bulk: tcp flows=2 $BULK call: "${CALL[@]}" marked: "${CALL[@]}" $VOICE
	like_cake voice video bulk
	# These flows have two packets a round trip, and cake drops more of them.
	nearly_like_cake rest 8 1.55
	as_quick_as_cake call marked
}

long_other_mixes_of_tins_share_as_in_cake()
{
	local LENGTH=("${LENGTH[@]}" time=20)

	against_cake 2mbit diffserv3 rest: tcp flows=2 call: "${CALL[@]}" marked: "${CALL[@]}" $VOICE
	like_cake rest
	as_quick_as_cake call marked
	against_cake 10mbit diffserv3 voice: tcp $VOICE rest: tcp flows=8
	like_cake voice rest
	against_cake 10mbit diffserv8 voice: tcp $VOICE rest: tcp flows=8
	like_cake voice rest
	against_cake 10mbit diffserv8 rest: tcp flows=4 bulk: tcp flows=2 $BULK
	like_cake rest
	nearly_like_cake bulk 12 1.25
	against_cake 10mbit precedence voice: tcp flows=2 $VOICE rest: tcp flows=8
	like_cake voice rest
}

# unharmed "GROUP..." WORD...: the group "own", marked and not, beside the others.
unharmed()
{
	local mark others

	read -ra others <<<"$1"
	for mark in tos=0 $VOICE $VIDEO; do
		use_qdisc pdrr 10mbit diffserv4
		run_traffic "${LENGTH[@]}" own: "${@:2}" "$mark" rest: "${others[@]}"
		if [[ $mark == tos=0 ]]; then
			keep plain
		elif [[ $2 == tcp ]]; then
			# A flow counts for its tin only while it has a queue.
			xfail 'own.rate >= plain.own.rate' 'own.rate >= 0.9 * plain.own.rate' "$mark $*"
		else
			expect "own.loss <= plain.own.loss" "$mark $*"
			expect "own.p95 <= 1.05 * plain.own.p95 + 1.2" "$mark $*"
			# A download alone in its tin now and then passes a burst.
			xfail 'own.p99 <= 1.05 * plain.own.p99 + 1.2' \
				'own.p99 <= 1.05 * plain.own.p99 + 3 * 1.2' "$mark $*"
		fi
	done
}

# Under cake these get a quarter of the link, or half.
test_a_mark_never_costs_a_flow_its_share()
{
	unharmed tcp udp size=1200 burst=14 pps=420
}

long_a_mark_costs_no_other_traffic_either()
{
	unharmed tcp tcp flows=4
	unharmed "tcp flows=8 start=2" udp size=1200 burst=6 pps=360
	unharmed "tcp flows=4" udp size=1200 burst=4 pps=120
	unharmed tcp udp flows=60 size=200 pps=50
}

test_tins_need_no_bandwidth()
{
	tc -batch - <<-END
		qdisc add dev wan root handle 1: htb default 1
		class add dev wan parent 1: classid 1:1 htb rate 4mbit quantum 1514
		qdisc add dev wan parent 1:1 pdrr diffserv4 admission off
	END
	run_traffic time=20 warmup=2 udp voice: rate=1500kbit $VOICE video: rate=2500kbit $VIDEO \
		rest: flows=8 rate=200kbit bulk: rate=500kbit $BULK
	expect_near voice.wire_rate 1 5
	expect_near video.wire_rate 2 5
	expect_near rest.wire_rate 0.75 5
	expect_near bulk.wire_rate 0.25 5
}

# Host 1 sends to three hosts, and host 2 to one of those and to one of its own.
CROSS=(a: tcp flows=4 src=1 dst=1 b: tcp src=1 dst=2 c: tcp src=1 dst=3
       d: tcp src=2 dst=1 e: tcp src=2 dst=4)

# share_across_hosts KIND
share_across_hosts()
{
	use_qdisc "$1" 10mbit triple-isolate
	run_traffic "${LENGTH[@]}" time=15 "${CROSS[@]}" call: "${CALL[@]}" src=1 dst=1
}

test_triple_isolate_shares_as_in_cake()
{
	# One run would do, but for cake's a.rtt, which moves by up to 8%.
	over_seeds share_across_hosts cake
	keep cake
	over_seeds share_across_hosts pdrr
	# A flow's weight is one over the flows of its busier host: 6, 6, 6, 5 and 2.
	expect_near "median.a.rate + median.b.rate + median.c.rate" "9.48 / 1.7" 5
	expect_near median.d.rate "9.48 / 1.7 / 5" 10
	expect_near median.e.rate "9.48 / 1.7 / 2" 5
	xfail 'median.e.rtt <= 1.1 * cake.median.e.rtt' 'median.e.rtt <= 1.17 * cake.median.e.rtt'
	expect_near median.a.rate cake.median.a.rate 5
	expect "median.a.rtt <= 1.1 * cake.median.a.rtt"
	expect 'most.call.loss == 0 && median.call.p99 <= 1.05 * cake.median.call.p99'
}

long_triple_isolate_is_fair_whichever_side_the_hosts_are_on()
{
	against_cake 10mbit triple-isolate busy: tcp flows=8 src=1 dst=1-8 quiet: tcp src=2 dst=9
	expect_near quiet.rate busy.rate 10 sources
	against_cake 10mbit triple-isolate busy: tcp flows=8 dst=1 src=1-8 quiet: tcp dst=2 src=9
	expect_near quiet.rate busy.rate 10 destinations
}

test_hosts_and_pairs_have_one_queue_each()
{
	local mode ipv

	for ipv in size=1000 ipv6; do
		for mode in "srchost 3 1.5" "dsthost 1.5 3" "hosts 2 2"; do
			use_qdisc pdrr 6mbit "${mode%% *}" admission off
			# Until the second second, a host just over its share spends its savings.
			run_traffic time=4 warmup=2 udp size=1000 "$ipv" a: flows=4 rate=800kbit \
				b: rate=3200kbit src=2 c: rate=3200kbit src=2 dst=2
			read_qdisc
			read -r mode a c <<<"$mode"
			[[ $mode != dsthost ]] || M[a.wire_rate]=$(calc "(a.wire_rate + b.wire_rate) / 2")
			[[ $mode != srchost ]] || M[c.wire_rate]=$(calc "(b.wire_rate + c.wire_rate) / 2")
			expect_near a.wire_rate "$a" 2 "$mode"
			expect_near c.wire_rate "$c" 2 "$mode"
		done
	done
}

long_a_host_with_one_queue_shares_as_in_cake()
{
	against_cake 10mbit srchost busy: tcp flows=8 src=1 quiet: tcp src=2 call: "${CALL[@]}" src=3
	like_cake quiet
	nearly_like_cake busy 5 1.4
	as_quick_as_cake call
}

# thin_uplink MODE [WORD...]: downloads at 25 Mbit/s, whose ACKs share 0.7 with an upload.
thin_uplink()
{
	local kind

	for kind in cake pdrr; do
		DEV=lan use_qdisc $kind 25mbit
		use_qdisc $kind 700kbit "$1"
		run_traffic time=9 warmup=4 "${@:2}" down: tcp flows=4 reverse up: tcp
		[[ $kind == pdrr ]] || keep cake
	done
	read_qdisc
	expect "down.rate >= 0.95 * cake.down.rate && up.rate >= 0.95 * cake.up.rate" "$*"
	require "pdrr.drop_ack > 0 && drops == pdrr.drop_ack + pdrr.drop_aqm" "$*"
}

test_the_ack_filter_fills_both_directions()
{
	thin_uplink ack-filter
	expect "down.rtt <= 1.1 * cake.down.rtt"
}

long_the_ack_filter_is_aggressive_and_reads_ipv6()
{
	thin_uplink ack-filter-aggressive ipv6
	# The upload gets more than under cake, and ACKs wait for its packets.
	xfail 'down.rtt <= 1.1 * cake.down.rtt' 'down.rtt <= 1.3 * cake.down.rtt'
}

# Linux's DCTCP sends ECT(0), so the router makes it ECT(1).  Both ends must run it.
scalable_host()
{
	nft 'table ip l4s { chain in {
		type filter hook prerouting priority 0; ip saddr 10.1.0.1 ip ecn ect0 ip ecn set ect1;
	}; }'
	on receiver ip route add 10.1.0.1 via 192.168.2.1 congctl dctcp
}

# l4s_pair MBIT CUBIC-FLOWS [PERCENT]
l4s_pair()
{
	use_qdisc pdrr "$1mbit" l4s
	run_traffic time=8 warmup=4 dctcp: tcp cc=dctcp ecn src=1 cubic: tcp "flows=$2" ecn src=2
	xfail "$(near dctcp.rate "cubic.rate / $2" 10)" "$(near dctcp.rate "cubic.rate / $2" "${3:-10}")" "$*"
	expect "dctcp.rate + cubic.rate > 0.9 * $1 && dctcp.retransmits == 0" "$*"
}

test_l4s_keeps_a_short_queue_and_a_fair_share()
{
	scalable_host
	l4s_pair 48 1
	expect "dctcp.rtt <= 20 + 2"
}

long_l4s_shares_a_slow_link_and_a_crowded_one()
{
	scalable_host
	l4s_pair 8 1
	# With three packets in flight, CUBIC leaves part of its share unused.
	l4s_pair 4 1 35
	l4s_pair 24 6
}

run_cases "$@"
