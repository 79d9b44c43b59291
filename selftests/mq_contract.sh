#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pdrr_mq comes and goes cleanly, shows as one qdisc, and says what it cannot do.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/queues.sh
source "$LIB/queues.sh"

test_it_shows_as_one_qdisc_that_counts_every_packet()
{
	use_queues 4
	queue_by_host 4
	use_qdisc pdrr_mq 4mbit preset diffserv top_flows 3 limit 10 flow_timeout 30s
	run_traffic time=0.5 drain=0.3 udp size=1000 slow: flows=4 dst=1-4 pps=20 tos=184 \
		fast: dst=2 rate=4mbit port=7002 faster: dst=4 rate=6mbit port=7004
	read_qdisc
	read_classes
	require_equal "$(tc qdisc show dev wan | grep -c pdrr)" 1 qdiscs
	require 'options.bandwidth == 500000 && drops > 0 && qlen + backlog + pdrr.memory_used == 0'
	require 'packets == slow.received + fast.received + faster.received'
	require 'packets + drops == slow.sent + fast.sent + faster.sent'
	require 'drops == pdrr.drop_overlimit + pdrr.drop_aqm && pdrr.protected_flows == 6'
	require 'ce0.packets == slow.received && cb0.packets == packets - ce0.packets'
	expect 'pdrr.top_flows.0.dport == 7004 && pdrr.top_flows.1.dport == 7002'
	require_equal "$(pdrrstat --json wan 0.1 1 | flatjson | grep -c '^pdrr.protected_flows=6$')" 1
}

test_what_cannot_hold_across_queues_is_refused()
{
	local change=(tc qdisc change dev wan root pdrr_mq)

	ip link add single numtxqueues 1 type dummy
	refuses 'one transmit queue' tc qdisc add dev single root pdrr_mq
	use_queues 2
	[[ $(uname -r) == 6.[12].* ]] ||
		refuses 'size table' tc qdisc add dev wan root stab overhead 8 pdrr_mq
	tc qdisc add dev wan root handle 1: prio
	refuses "device's root" tc qdisc add dev wan parent 1:1 pdrr_mq

	use_qdisc pdrr_mq 10mbit preset diffserv
	refuses 'meter cannot' "${change[@]}" bandwidth 5mbit meter tb cir 1mbit
	refuses 'granularity cannot' "${change[@]}" bandwidth 5mbit aqm granularity
	refuses "only a preset's" tc class add dev wan parent 1: classid 1:1 pdrr_mq weight 2
	refuses 'with their preset' tc class del dev wan classid 1:e0
	refuses 'no filters' tc filter add dev wan parent 1: matchall classid 1:e0
	refuses . tc qdisc replace dev wan parent 1:1 pfifo
	refuses . tc qdisc replace dev wan parent 1:e0 pfifo
	require_match "$("${change[@]}" dual-srchost 2>&1)" 'Warning: .* each queue'
	read_qdisc
	require 'options.bandwidth == 1250000'
}

test_a_change_reaches_every_queue()
{
	use_queues 4
	queue_by_host 4
	tc qdisc add dev wan root handle 1: pdrr_mq
	run_traffic time=0.1 load: udp flows=4 dst=1-4 rate=2mbit
	require 'load.received > 0 && load.loss == 0'
	tc qdisc change dev wan root pdrr_mq bandwidth 2mbit
	run_traffic time=0.6 warmup=0.1 drain=1ms load: udp flows=4 dst=1-4 rate=1mbit
	expect_near load.wire_rate 2 2
	expect 'load.jain > 0.99'
	ip link set wan mtu 9000
	read_qdisc
	require 'pdrr.quantum == 9014'
}

test_a_new_rate_applies_to_the_packet_on_the_wire()
{
	use_queues 2
	use_qdisc pdrr_mq 8kbit
	start_traffic time=0.5 drain=1ms load: udp pps=100 packets=5
	pause 0.2
	tc qdisc change dev wan root pdrr_mq bandwidth 10mbit
	wait_traffic
	expect 'load.received == 5'
}

test_the_default_limits_follow_the_number_of_queues()
{
	use_queues 4
	ethtool -L wan tx 1
	use_qdisc pdrr_mq 100gbit
	read_qdisc
	keep one
	ethtool -L wan tx 4
	read_qdisc
	require 'pdrr.memlimit <= one.pdrr.memlimit'
	[[ ! ${PDRR_GUEST-} ]] || require 'pdrr.memlimit == one.pdrr.memlimit / 4'
}

# With two CPUs, a packet can find a new class while the command is still under way.
test_presets_change_under_packets_that_name_their_classes()
{
	local n

	use_queues 4
	use_qdisc pdrr_mq 1gbit fwmark 0xff
	start_traffic time=600 udp flows=8 pps=250 tin: mark=1 assured: mark=0xa1
	pause 0.1
	for ((n = 0; n < 150; n++)); do
		printf 'qdisc change dev wan root pdrr_mq preset %s\n' diffserv diffserv8
	done >"$TMP/commands"
	succeeds tc -batch "$TMP/commands"
	pause 0.2
	read_classes
	stop_traffic
	require 'c1.packets > 0 && c2.packets == 0'
}

# The kernel lets go of a root and its queues in either order, by what comes next.
test_it_is_replaced_and_deleted_under_load()
{
	local next

	use_queues 4
	start_traffic time=60 load: udp flows=16 rate=100kbit size=300
	for next in '2: pdrr_mq bandwidth 1mbit' '2: mq' '2: pdrr'; do
		use_qdisc pdrr_mq 500kbit preset diffserv
		pause 0.05
		# shellcheck disable=SC2086
		succeeds tc qdisc replace dev wan root handle $next
	done
	use_qdisc pdrr_mq 500kbit
	ethtool -L wan tx 1
	ethtool -L wan tx 4
	pause 0.1
	read_qdisc
	expect 'packets > 0 && qlen > 0'
	ip link set wan down
	read_qdisc
	require 'qlen + pdrr.memory_used == 0'
	stop_traffic
	ip link del wan
	require_equal "$(</sys/module/sch_pdrr/refcnt)" 0 'users of the module'
}

run_cases "$@"
