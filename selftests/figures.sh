#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Kernel: uml
# The figures and states that people read do not mislead.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"

# states SECONDS COUNT GROUP...: all that pdrrstat says in so many reports from then on.
states()
{
	start_traffic time=60 lazy "${@:3}"
	pause "$1"
	pdrrstat wan 0.2 "$2" | awk '$1 == "wan" { print $3 }' | sort -u | xargs
	stop_traffic
}

test_a_link_with_room_says_so()
{
	use_qdisc pdrr 4mbit
	expect_match "$(states 2.5 3 call: udp size=200 pps=50)" '^spare$' "a call"
	use_qdisc pdrr 4mbit
	expect_match "$(states 2 5 streams: udp flows=12 size=1250 rate=250kbit stagger=10ms)" \
		'^spare$' "streams at 76%"
}

test_a_download_fills_the_link_all_through_its_sawtooth()
{
	set_rtt 100
	use_qdisc pdrr 4mbit
	expect_match "$(states 3 40 download: tcp)" '^full$'
}

test_a_download_that_a_modem_limits_says_so()
{
	use_qdisc pdrr 4mbit
	on sender tc qdisc add dev eth0 root tbf rate 3mbit burst 3000 latency 200ms
	expect_match "$(states 4 5 download: tcp)" '^elsewhere$'
}

# CoDel would empty some of the queues, and a backlogged flow would get their part.
test_host_fairness_reports_the_rate_of_hosts_and_of_flows()
{
	use_qdisc pdrr 4mbit dual-srchost admission off aqm none
	sample 1 2
	run_traffic time=2.2 udp size=1000 busy: flows=10 rate=300kbit quiet: rate=3mbit src=2
	expect_near "mean.fair_rate * 8e-6" 2 5
	expect_near "mean.flow_fair_rate * 8e-6" 0.2 5
}

test_delays_have_a_peak_and_go_with_their_traffic()
{
	use_qdisc pdrr 1mbit aqm none
	start_traffic time=4 call: udp size=200 pps=50 burst: udp burst=40 packets=40 pps=40
	pause 0.9
	read_qdisc
	keep busy
	pause 2.5
	read_qdisc
	keep calm
	wait_traffic
	pause 1.1
	read_qdisc
	expect_near "busy.pdrr.peak_delay / 1000" burst.max 2
	require "busy.pdrr.bulk_delay > 0 && calm.pdrr.peak_delay < busy.pdrr.peak_delay / 4"
	expect "calm.pdrr.bulk_delay == 0 && calm.pdrr.peak_delay < 2000"
	require "pdrr.priority_delay + pdrr.bulk_delay + pdrr.peak_delay + pdrr.memory_used == 0"
	require "pdrr.peak_memory >= 39 * 1500 && pdrr.peak_memory < 42 * 4096"
}

run_cases "$@"
