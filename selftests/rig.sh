#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The instruments themselves, against queues whose behaviour is known and against
# iperf3 and ping.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"

test_delay_loss_and_order_are_measured()
{
	tc qdisc add dev wan root netem delay 7ms loss 10%
	run_traffic time=1 probe: udp flows=10 size=200 pps=200
	read_qdisc
	require 'probe.total_sent - probe.total_received == drops'
	expect_near probe.p50 7 2
	expect 'probe.reordered == 0 && probe.clean == 0'
	tc qdisc replace dev wan root netem delay 7ms loss 0% reorder 50%
	run_traffic time=0.2 probe: udp size=200 pps=1000
	expect 'probe.reordered > 20'
}

test_iperf3_and_ping_agree()
{
	use_qdisc pdrr 10mbit
	run_traffic time=4 warmup=2 bulk: tcp flows=2 call: udp size=84 pps=50
	on receiver iperf3 --server --one-off --daemon
	until [[ $(on receiver ss -Hltn) ]]; do
		pause 0.05
	done
	on sender iperf3 -c 192.168.2.2 -P 2 -t 2 -O 1 --json >"$TMP/iperf3" &
	pause 1
	M[ping]=$(on sender ping -qn -i 0.02 -c 50 192.168.2.2 |
		awk -F/ '/^rtt/ { print $5 }')
	wait $!
	M[iperf3]=$(jq '.end.sum_received.bits_per_second / 1e6' "$TMP/iperf3")
	require 'iperf3 > 0 && bulk.rate > 0'
	expect_near iperf3 bulk.rate 3
	expect 'abs(ping - 20 - call.mean) < 0.5'
}

run_cases "$@"
