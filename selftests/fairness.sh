#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Light flows go first, heavy flows share exactly, and queues stay short.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/seeds.sh
source "$LIB/seeds.sh"
# shellcheck source=selftests/lib/scenarios.sh
source "$LIB/scenarios.sh"

# One flow tries each way of pacing, beside two that are simply backlogged.
test_no_way_of_pacing_wins_more_than_the_fair_rate()
{
	use_qdisc pdrr 12mbit no-split-gso admission off aqm none limit 400
	run_traffic time=1.5 warmup=0.5 drain=500ms plain: udp flows=2 rate=2mbit \
		paced: udp rate=1650kbit small: udp size=300 rate=1650kbit \
		pairs: udp size=750 burst=2 rate=1650kbit bursts: udp burst=3 rate=1650kbit \
		mixed: udp size=100-1500 poisson rate=2mbit ipv6 \
		call: udp size=200 pps=50 until=1.5
	require 'plain.reordered + mixed.reordered + bursts.reordered == 0'
	expect 'call.max < 1.1'

	use_qdisc pdrr 12mbit no-split-gso admission off
	start_traffic time=2.5 warmup=0.5 plain: udp flows=2 rate=4mbit \
		paced: udp rate=2200kbit small: udp size=300 rate=2200kbit \
		pairs: udp size=750 burst=2 rate=2200kbit gso: udp socket gso=10 rate=2300kbit
	wait_traffic
	for way in paced small pairs gso; do
		expect "$way.wire_rate <= 1.05 * plain.wire_rate / 2"
	done
}

streams_just_over_their_share()
{
	use_qdisc "$1" 10mbit
	run_traffic time=6 warmup=3 streams: udp flows=8 rate=1125kbit \
		calls: udp flows=25 size=186 pps=50
}

# CoDel drops enough from a few of them to empty the queue now and then.  The debts of the others
# then lapse, so they go first again, and the same few wait.
test_streams_just_over_their_share_lose_alike()
{
	local PDRR_SEEDS=8

	over_seeds streams_just_over_their_share cake
	keep cake
	over_seeds streams_just_over_their_share pdrr
	expect 'most.calls.loss == 0'
	xfail 'least.streams.min_rate >= 0.97 * cake.least.streams.min_rate' \
		'least.streams.min_rate >= 0.55 * cake.least.streams.min_rate'
}

# The round trip is about a hundredth under its mark, which short runs cannot resolve.
test_home_matches_cake_and_serves_calls_sooner()
{
	local PDRR_SEEDS=3 MORE=(time=30)

	over_seeds home cake
	keep cake
	over_seeds home pdrr
	require 'most.calls.reordered == 0'
	expect 'most.calls.loss == 0'
	expect 'least.bulk.rate >= 0.99 * cake.median.bulk.rate'
	expect 'least.bulk.jain >= 0.999'
	xfail 'median.bulk.rtt <= 1.05 * cake.median.bulk.rtt' \
		'median.bulk.rtt <= 1.06 * cake.median.bulk.rtt'
	expect 'most.calls.p99 <= 0.75'
	expect 'most.pdrr.deferred_packets == 0'
}

crowd_keeps_its_calls()
{
	crowd pdrr "$@"
	require 'calls.reordered + bulk.reordered == 0'
	expect 'calls.clean == 100 && calls.p99 <= 1'
}

# A round outlasts the gauge's interval here, so only the mean of many readings is right.
long_a_crowd_shares_exactly()
{
	MORE=(time=8.5 warmup=1.5)
	sample 1.5 8.4
	crowd_keeps_its_calls admission off
	expect 'bulk.jain >= 0.99'
	expect_near 'mean.fair_rate * 8e-6' 'bulk.wire_rate / 2000' 5
}

long_a_crowd_spoils_no_call_on_defaults()
{
	crowd_keeps_its_calls
}

test_a_burst_does_not_cost_a_call_its_priority()
{
	use_qdisc pdrr 8mbit
	start_traffic time=1.5 warmup=0.8 bulk: udp flows=8 rate=1100kbit \
		call: udp size=200 pps=50 sport=5000 port=5000
	pause 0.3
	traffic time=0.01 drain=1ms burst: udp size=1200 pps=2000 sport=5000 port=5000 \
		>"$TMP/burst"
	wait_traffic
	expect 'call.loss == 0 && call.max < 1.6'
}

test_an_unresponsive_flow_keeps_a_short_queue()
{
	use_qdisc pdrr 4mbit
	run_traffic time=3 warmup=2 deaf: udp rate=8mbit ecn
	read_qdisc
	require 'pdrr.drop_aqm > 0 && deaf.reordered == 0'
	expect 'deaf.p99 < 15'
	expect_near deaf.wire_rate 4 1
}

test_codel_marks_where_it_can_and_drops_where_it_cannot()
{
	use_qdisc pdrr 5mbit
	run_traffic time=1 marked: udp rate=5200kbit ecn
	read_qdisc
	require 'pdrr.ecn_marks > 0 && pdrr.ecn_marks == marked.ce'
	expect 'drops == 0'

	use_qdisc pdrr 5mbit noecn
	run_traffic time=1 dropped: udp rate=5200kbit ecn
	read_qdisc
	require 'pdrr.ecn_marks == 0 && dropped.ce == 0'
	require 'pdrr.drop_aqm > 0 && pdrr.drop_aqm == drops'

	use_qdisc pdrr 5mbit aqm none ce_threshold 4ms
	run_traffic time=0.5 bursts: udp rate=2mbit burst=4 ecn
	expect 'bursts.ce == bursts.received / 2'
}

test_a_full_buffer_takes_from_the_longest_queue()
{
	local limit

	for limit in 'limit 40' 'memlimit 100kb'; do
		# shellcheck disable=SC2086
		use_qdisc pdrr 4mbit aqm none $limit
		run_traffic time=0.6 hog: udp rate=12mbit modest: udp rate=1500kbit burst=3
		read_qdisc
		require 'pdrr.drop_overlimit == drops && drops > 0'
		require 'hog.total_sent - hog.total_received == drops' "$limit"
		expect 'hog.max < 300'
	done
}

test_only_a_lowered_limit_trims_the_queue()
{
	use_qdisc pdrr 8kbit aqm none
	run_traffic time=0.1 drain=10ms bulk: udp flows=2 pps=500 packets=50
	read_qdisc
	keep full
	tc qdisc change dev wan root pdrr quantum 300 flowblind
	read_qdisc
	require 'packets + qlen >= 100 && drops == 0'
	tc qdisc change dev wan root pdrr limit 10
	read_qdisc
	expect 'qlen == 10'
	require 'qlen <= 10 && backlog == qlen * 1514 && drops == pdrr.drop_overlimit'
	require 'packets + drops + qlen == full.packets + full.qlen'
}

test_flows_with_no_room_in_the_table_are_carried_in_order()
{
	use_qdisc pdrr 10mbit max_flows 4 aqm none
	run_traffic time=1 warmup=0.2 many: udp flows=40 size=500 rate=230kbit poisson
	read_qdisc
	require 'pdrr.deferred_packets > 0 && pdrr.protected_flows <= 4'
	require 'many.reordered == 0 && many.total_received + drops == many.total_sent'
	expect 'many.loss == 0'

	# These get entries while their earlier packets are still in the shared queue.
	use_qdisc pdrr 2mbit max_flows 1 aqm none
	start_traffic time=0.6 drain=500ms few: udp flows=4 size=500 rate=700kbit
	pause 0.3
	tc qdisc change dev wan root pdrr max_flows 100
	wait_traffic
	require 'few.reordered == 0 && few.loss == 0'
}

test_the_shaper_is_within_1_percent()
{
	local rate

	for rate in 0.5 20 300; do
		use_qdisc pdrr "${rate}mbit" aqm none limit 100
		run_traffic "time=$(calc "min(4, 12 / $rate)")" "warmup=$(calc "min(1, 2 / $rate)")" \
			drain=10ms bulk: udp flows=2 size=200-1500 "rate=$(calc "$rate * 0.6")mbit"
		require 'bulk.received > 0'
		expect_near bulk.wire_rate "$rate" 1
	done
}

run_cases "$@"
