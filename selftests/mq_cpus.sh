#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Clock: host
# pdrr_mq on two CPUs at once.  This clock cannot time a packet, but a link slow enough for
# any host must still keep its rate and its shares over seconds.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/queues.sh
source "$LIB/queues.sh"

# send_from CPU GROUP...: straight into wan, so that this CPU enqueues and dequeues.
send_from()
{
	taskset -c "$1" traffic time=10 warmup=2 drain=1 udp inject size=1500 "port=$((5000 + $1))" \
		"${@:2}" >"$TMP/cpu$1"
}

long_two_cpus_keep_one_rate_and_one_fair_rate()
{
	local other

	(($(nproc) > 1)) || skip "this needs two CPUs"
	use_queues 2
	queue_by_host 2
	use_qdisc pdrr_mq 2mbit admission off aqm none limit 100
	send_from 0 one: dst=1 rate=1mbit &
	other=$!
	send_from 1 three: dst=2 flows=3 rate=700kbit
	wait "$other"
	load "$TMP/cpu0"
	load "$TMP/cpu1"
	require "$(near 'one.wire_rate + three.wire_rate' 2 3)" rate
	require "$(near one.rate 'three.rate / 3' 10)" shares
}

run_cases "$@"
