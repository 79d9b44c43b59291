#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The fair rate and the priority load, against what flows really get.
# fairness.sh checks the fair rate among 2,000 flows.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"

FAIR='mean.fair_rate * 8e-6'

test_the_fair_rate_is_what_a_backlogged_flow_gets()
{
	local flows

	for flows in 1 8; do
		# A stream that starts early enough could keep its rate, and so not be backlogged.
		use_qdisc pdrr 10mbit nofloors
		# Until then, the flows may be spending their head starts.
		sample 3 3.4
		# Flows only a little over their share would empty the queue; fairness.sh has those.
		run_traffic time=3.5 warmup=2.9 drain=10ms \
			bulk: udp "flows=$flows" "rate=$((10000 / flows))kbit" \
			calls: udp flows=25 size=186 pps=50
		require 'min.fair_rate > 0'
		expect_near "$FAIR" "bulk.wire_rate / $flows" 5
		expect 'abs(mean.priority_load - 0.2) <= 0.03'
		expect 'min.bottleneck == 1 && min.backlogged_flows >= 1'
	done
}

# Counting each busy period as a round would give 0.69 C and 5.9 C here.
long_with_light_flows_only_it_is_the_spare_capacity()
{
	local size load

	for load in 0.9 0.5; do
		size=$(calc "$load > 0.7 ? 200 : 64")
		use_qdisc pdrr 4mbit admission off
		sample 0.5 6.25 0.05
		run_traffic time=6.3 warmup=0.3 until=6.1 drain=10ms light: udp flows=400 poisson \
			"size=$((size - 14))" "pps=$(calc "$load * 500000 / $size / 400")"
		require 'min.fair_rate < 500000'
		expect_near "$FAIR" '4 - light.wire_rate' 5
		expect 'abs(mean.priority_load - light.wire_rate / 4) <= 0.03'
	done
}

# Backlogged for 25 ms of each 50, the flow could have had the whole link.
test_silence_and_rounds_add_up()
{
	use_qdisc pdrr 10mbit aqm none
	sample 0.3 0.8
	run_traffic time=0.9 drain=10ms bursts: udp burst=20 pps=400
	require 'max.fair_rate <= 1250000'
	expect_near "$FAIR" 10 5
}

test_an_idle_link_reads_idle_and_the_counters_go_on()
{
	use_qdisc pdrr 10mbit
	# Segments arrive together, so they queue even if the sender is slower than the link.
	run_traffic time=0.3 drain=10ms bulk: udp flows=2 rate=5mbit gso=4 \
		calls: udp size=200 pps=500
	pause 0.3
	read_qdisc
	require 'pdrr.fair_rate == 1250000 && pdrr.priority_load == 0 && pdrr.bottleneck == 0'
	require 'pdrr.active_flows == 0 && pdrr.backlogged_flows == 0 && pdrr.memory_used == 0'
	require 'pdrr.priority_bytes > 0 && pdrr.fictitious_bytes > 0'
	keep before
	pause 0.2
	read_qdisc
	require 'pdrr.idle_time - before.pdrr.idle_time >= 200000'
	require 'pdrr.fictitious_bytes == before.pdrr.fictitious_bytes'
}

test_without_the_shaper_they_refer_to_the_capacity()
{
	tc qdisc add dev wan root handle 1: pdrr
	read_qdisc
	require 'pdrr.capacity == 1250000000' "a veth claims 10 Gbit/s"
	tc qdisc change dev wan root pdrr capacity 10mbit
	sample 0.3 0.6 0.02
	run_traffic time=0.7 drain=10ms light: udp flows=30 size=236 pps=50
	expect_near "$FAIR" 7 5
	expect 'abs(mean.priority_load - 0.3) <= 0.03'
}

test_a_class_measures_what_it_can_get()
{
	local reading

	use_qdisc pdrr 12mbit
	tc -batch - <<-END
		class add dev wan parent 1: classid 1:1 pdrr dscp 1 weight 2
		class add dev wan parent 1: classid 1:2 pdrr dscp 2 ceil 2mbit
		class add dev wan parent 1: classid 1:3 pdrr dscp 3 weight 3
	END
	start_traffic time=3 warmup=0.3 drain=10ms one: udp flows=4 rate=3mbit tos=4 \
		two: udp flows=2 rate=2mbit tos=8
	pause 0.7
	# A single reading can be a fifth low, so the median of three is judged.
	for reading in x y z; do
		pause 0.3
		read_classes
		M[$reading]=${M[c1.fair_rate]}
	done
	M[c1.fair_rate]=$(calc 'max(min(x, y), min(max(x, y), z))')
	wait_traffic
	require 'c1.capacity > 0 && c2.capacity <= 250000'
	expect_near 'c1.fair_rate * 8e-6' 'one.wire_rate / 4' 5
	expect_near 'c2.fair_rate * 8e-6' 'two.wire_rate / 2' 10
	expect_near 'c3.fair_rate * 8e-6' 6 20 "what the idle class would get"
}

run_cases "$@"
