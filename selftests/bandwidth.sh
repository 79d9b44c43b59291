#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A link whose rate keeps changing, and one that is not the bottleneck.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/links.sh
source "$LIB/links.sh"

# swing COUNT RATE...: go through the rates, one every 50 ms.
swing()
{
	local i rates=("${@:2}")

	for ((i = 0; i < $1; i++)); do
		echo "qdisc change dev wan root pdrr bandwidth ${rates[i % ${#rates[@]}]}"
		pause 0.05
	done | tc -batch -
}

test_twenty_changes_a_second_lose_nothing()
{
	use_qdisc pdrr 6mbit
	start_traffic time=1.5 bulk: udp flows=4 size=1000 rate=1100kbit call: udp size=200 pps=50
	swing 30 4mbit 8mbit
	wait_traffic
	read_qdisc
	expect "bulk.loss == 0 && call.clean == 1 && drops == 0 && bulk.max > 4"
	require "packets + drops == bulk.total_sent + call.total_sent && bulk.reordered == 0"
	require "pdrr.admitted_flows == 5"
}

# Neither a gift of credit nor a pause comes with a change.
long_the_link_carries_the_mean_of_its_rates()
{
	use_qdisc pdrr 4mbit
	start_traffic time=1.5 warmup=0.3 drain=20ms bulk: udp flows=2 size=1000 rate=3500kbit
	swing 32 2mbit 6mbit 4mbit
	wait_traffic
	expect_near bulk.wire_rate 4 3
}

# A frame at 8 kbit/s takes 1.5 s, which the new rate must not wait out.
test_a_change_from_8_kbit_to_100_mbit_acts_at_once()
{
	use_qdisc pdrr 8kbit
	start_traffic time=0.5 drain=2 bulk: udp size=1500 pps=1000 packets=8
	pause 0.3
	read_qdisc
	expect "qlen >= 6" before
	tc qdisc change dev wan root pdrr bandwidth 100mbit
	read_qdisc
	expect "qlen == 0" after
	wait_traffic
	require "bulk.received == 8"
}

long_a_lower_rate_drains_the_queue_that_a_higher_one_allowed()
{
	use_qdisc pdrr 1gbit aqm none
	tc qdisc change dev wan root pdrr bandwidth 20mbit
	start_traffic time=0.5 bulk: udp size=1500 burst=800 pps=1 inphase
	pause 0.2
	swing 4 8kbit 20mbit
	wait_traffic
	require "bulk.received == 800"
}

watch_download()
{
	start_traffic time=2 bulk: tcp flows=2 ecn
	sample 1 1.8 0.2
	wait_traffic
}

long_the_statistics_show_when_the_bottleneck_is_elsewhere()
{
	on sender tc qdisc add dev eth0 root tbf rate 4mbit burst 3000 latency 100ms
	use_qdisc pdrr 16mbit
	watch_download
	expect "max.bottleneck == 0 && max.ecn_marks == 0"
	expect_near mean.utilization 0.25 15
	tc qdisc change dev wan root pdrr bandwidth 2mbit
	watch_download
	expect "min.bottleneck == 1 && max.ecn_marks > 0 && mean.utilization > 0.95"
}

run_cases "$@"
