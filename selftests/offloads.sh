#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Super-packets, tunnels with offloads on, counters and memory limits.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/links.sh
source "$LIB/links.sh"

# The most that a flow takes, with its part of the table, as docs/design.md says.
FLOW_BYTES=320

# Count the packets that the router forwards and that are larger than a frame.
watch_super_packets()
{
	nft 'table ip watch {
		counter super { }
		chain passing {
			type filter hook forward priority 0
			meta length > 1500 counter name super
		}
	}'
}

read_super_packets()
{
	M[super]=$(nft reset counter ip watch super | awk '$1 == "packets" { print $2 }')
}

# The sender's frames are single, wan offloads nothing, and only GRO joins them.
long_goodput_on_a_slow_link_is_the_same_with_gro()
{
	local gro

	on sender ethtool -K eth0 tso off >/dev/null
	ethtool -K wan tso off gso off >/dev/null
	watch_super_packets
	for gro in off on; do
		ethtool -K lan gro "$gro"
		use_qdisc pdrr 800kbit
		run_traffic time=8 warmup=2 bulk: tcp flows=2
		read_super_packets
		keep "$gro"
		M[$gro.super]=${M[super]}
	done
	require "off.super == 0 && on.super > 0"
	expect_near on.bulk.rate off.bulk.rate 2
	expect_near on.bulk.rate "0.8 * 1448 / 1514" 2
}

# 64 KB hold this link for 52 ms, and a frame for 1.2.
test_a_call_never_waits_for_a_whole_super_packet()
{
	local traffic=(time=0.6 call: udp size=200 pps=100 bulk: udp gso=43 rate=11mbit)

	use_qdisc pdrr 10mbit
	run_traffic "${traffic[@]}"
	expect "call.loss == 0 && call.max < 3"
	use_qdisc pdrr 10mbit no-split-gso
	run_traffic "${traffic[@]}"
	expect "call.max > 30" "with no-split-gso"
}

# GRO can also chain whole packets, each of which keeps its own IP header.
test_a_list_of_packets_is_washed_and_counted_one_by_one()
{
	on sender ethtool -K eth0 tso off tx-udp-segmentation off >/dev/null
	ethtool -K lan gro on rx-gro-list on
	watch_super_packets
	use_qdisc pfifo 10mbit
	tc qdisc replace dev wan parent 1:1 handle 3: pdrr no-split-gso wash
	run_traffic time=0.1 list: udp gso=8 size=1000 rate=4mbit tos=40
	read_super_packets
	require "super > 0 && list.loss == 0 && list.tos.0 == list.sent"
	require_all_empty
}

# check_split YES-OR-NO SEGMENTS RATE [OPTION...]: veth counts a super-packet as one.
check_split()
{
	use_qdisc pdrr "${@:3}"
	measure before ip -s -j link show wan
	run_traffic time=0.1 bulk: udp gso="$2" pps=1m packets="$2" inphase
	measure after ip -s -j link show wan
	M[pieces]=$(calc "after.stats64.tx.packets - before.stats64.tx.packets")
	require "bulk.received == $2 && pieces == ($1 ? $2 : 1)" "${*:3}"
}

# At 400 Mbit/s, 250 us are a little over eight frames.
long_only_what_would_hold_the_link_is_split()
{
	settle
	check_split 0 6 400mbit
	check_split 1 11 400mbit
	check_split 0 43 10gbit
	check_split 1 43 10gbit split-gso
	check_split 0 43 10mbit no-split-gso
}

# check_tunnel KIND SEGMENT-BYTES [TRAFFIC-WORD...]: each frame on wan has 1514.
check_tunnel()
{
	over "$1"
	use_qdisc pdrr 6mbit
	run_traffic time=5 warmup=2 bulk: tcp flows=4 "${@:3}"
	expect_near bulk.rate "6 * $2 / 1514" 3 "$1"
}

long_tcp_in_a_tunnel_loses_only_the_header()
{
	check_tunnel sit 1408 ipv6
	check_tunnel gre 1424
	check_tunnel vxlan 1398
}

# With its offloads off, veth counts frames as a wire would.
long_counters_agree_with_the_device()
{
	local setting options tx=stats64.tx

	ethtool -K wan tso off gso off tx-udp-segmentation off >/dev/null
	settle
	for setting in 0 5mbit "5mbit no-split-gso" "5mbit pppoe-vcmux ingress"; do
		read -ra options <<<"$setting"
		use_qdisc pdrr "${options[@]}" limit 60
		measure before ip -s -j link show wan
		run_traffic time=0.3 drain=50ms bulk: tcp bytes=60k super: udp gso=8 rate=4mbit \
			mixed: udp size=40-1500 rate=3mbit
		pause 0.3
		read_qdisc
		measure after ip -s -j link show wan
		require "bytes > 0 && bytes == after.$tx.bytes - before.$tx.bytes" "$setting"
		require "packets == after.$tx.packets - before.$tx.packets" "$setting"
	done
}

test_a_small_memlimit_survives_a_64_kb_packet()
{
	local split

	for split in auto-split-gso no-split-gso; do
		use_qdisc pdrr 10mbit memlimit 32kb "$split"
		run_traffic time=0.6 drain=100ms huge: udp gso=43 pps=1m packets=43 inphase \
			later: udp size=1000 rate=5mbit start=0.1
		read_qdisc
		expect "later.loss == 0" "$split"
		require "later.received > 0 && qlen + backlog + pdrr.memory_used == 0" "$split"
	done
}

# What TCP may send at once after a stall: 50 ms of the link.
long_default_limits_hold_a_round_trip_of_a_fast_link()
{
	use_qdisc pdrr 1gbit
	run_traffic time=0.2 bulk: udp gso=43 burst=96 pps=1 inphase
	read_qdisc
	require "bulk.sent == 4128 && pdrr.drop_overlimit == 0"
}

# A few CUBIC flows take ten seconds to regain such a window after their slow start.
long_a_gigabit_at_50_ms_is_filled_on_defaults()
{
	local host

	for host in sender receiver; do
		on "$host" sysctl -qw net.ipv4.tcp_{r,w}mem="4096 1048576 33554432"
	done
	set_rtt 50
	use_qdisc pdrr 1gbit
	run_traffic time=7 warmup=4 bulk: tcp flows=16
	read_qdisc
	expect "bulk.rate >= 0.95 * 1000 * 1448 / 1514"
	require "pdrr.drop_overlimit == 0"
}

# The bound is memlimit, and FLOW_BYTES for each flow.
long_fifty_thousand_flows_stay_within_the_memory_bound()
{
	use_qdisc pdrr 1mbit memlimit 1mb flow_timeout 60s
	start_traffic time=2 drain=10ms crowd: udp fresh size=64 pps=25000
	sample 0.5 2.25 0.25
	wait_traffic
	expect "crowd.sent >= 49950"
	require "max.memory_used > 0 && max.memory_used <= 1048576"
	require "max.table_memory <= $FLOW_BYTES * 50000"

	# The same in the kernel's own books: what comes back when the qdisc goes.
	read_qdisc
	M[with]=$(kernel_memory)
	tc qdisc del dev wan root
	M[without]=$(kernel_memory)
	expect "with - without <= 1048576 + $FLOW_BYTES * 50000"
}

run_cases "$@"
