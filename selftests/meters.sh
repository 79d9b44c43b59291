#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The meters: their colours, what "exceed" does, and what they refuse.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/customers.sh
source "$LIB/customers.sh"

# expect_colors GREEN YELLOW RED: the per cent of group "load" remarked AF21 to AF23.
expect_colors()
{
	local tos=72 percent

	for percent; do
		: "${M[load.tos.$tos]:=0}"
		expect "abs(100 * load.tos.$tos / load.received - $percent) <= 4"
		unset "M[load.tos.$tos]"
		((tos += 8))
	done
}

# colors "METER" GREEN YELLOW RED [WORD...]: 4 Mbit/s against a contract of 1.
colors()
{
	note "meter $1"
	ip_link 10mbit
	add_customers "rate 1mbit remark af2 meter $1"
	run_traffic time=2 warmup=0.7 drain=20ms load: udp size=1000 rate=4mbit "${@:5}"
	expect_colors "${@:2:3}"
}

test_each_meter_colours_by_its_contract()
{
	colors tb 25 0 75
	colors lb 25 0 75
	colors cb 25 0 75
	# These two colour at random, and need more packets.
	colors tsw 25 0 75 size=250
	colors "tsw pir 2mbit" 25 25 50 size=250
	colors "trtcm pir 3mbit" 25 50 25
	colors "srtcm ebs 1000000" 25 75 0
}

test_a_colour_aware_meter_never_promotes()
{
	colors "trtcm pir 3mbit color_aware" 0 75 25 tos=80
}

test_the_counters_match_the_marks_and_ecn_survives()
{
	ip_link 10mbit
	add_customers "dscp af11 meter trtcm cir 1mbit pir 2mbit remark af2"
	run_traffic time=0.5 load: udp ipv6 tos=40 ecn size=1000 rate=4mbit
	read_qdisc
	require "pdrr.green_bytes == 1000 * load.tos.74"
	require "pdrr.yellow_bytes == 1000 * load.tos.82"
	require "pdrr.red_bytes == 1000 * load.tos.90"
}

test_a_gso_packet_is_metered_as_its_segments()
{
	local split

	for split in split-gso no-split-gso; do
		# The bucket is too small for a whole packet of 20 segments.
		ip_link 100mbit $split
		add_customers "meter tb cir 2mbit cbs 15000 exceed drop"
		run_traffic time=1 load: udp gso=20 size=1000 rate=4mbit
		read_qdisc
		require "pdrr.green_bytes + pdrr.red_bytes == 1000 * load.sent" $split
		require "pdrr.green_bytes == 1000 * load.received" $split
		expect_near pdrr.green_bytes 255000 5 $split
	done
}

test_exceed_drop_is_a_policer()
{
	ip_link 10mbit
	add_customers "meter tb cir 2mbit exceed drop"
	run_traffic time=1.5 warmup=0.5 load: udp size=500 rate=4mbit
	read_qdisc
	expect_near load.rate 2 1
	require "pdrr.drop_meter == load.total_sent - load.total_received"
	require "pdrr.drop_meter == drops"
}

long_peter_shares_the_excess_by_contract()
{
	ip_link 9mbit
	add_customers "meter cb exceed peter cir "{1,2}mbit
	expect_shares 5:3 8:6
}

test_cbm_cuts_long_runs_of_excess()
{
	# 8 Mbit/s for 6 ms are 4 packets.  Of each 9 red ones, 2 pass, 2 pass
	# with a probability of 2/3, and 5 are dropped.
	ip_link 10mbit meter tb cir 2mbit exceed cbm cbm_rtt 6ms
	run_traffic time=2 warmup=0.5 load: udp rate=20mbit
	expect_near load.rate "2 * (1 + 2 + 2 * 2 / 3)" 3
}

long_cb_keeps_a_tcp_source_within_1_percent_of_its_contract()
{
	ip_link 5mbit flowblind aqm rio meter cb cir 2mbit
	start_traffic time=6 bulk: tcp cc=reno
	sample 1 5 4
	wait_traffic
	expect_near "(max.green_bytes - min.green_bytes) * 8 / 4e6" 2 1
}

settings()
{
	{ tc qdisc show dev wan; tc class show dev wan; } | tr -d '\n'
}

test_senseless_curves_and_meters_change_nothing()
{
	local before target words message

	use_qdisc pdrr 10mbit aqm wred curve 2 min 5000 max 9000 probability 0.1
	add_customers "weight 2"
	before=$(settings)
	while IFS=: read -r message words; do
		for target in "qdisc change dev wan root" "class change dev wan classid 1:11"; do
			# shellcheck disable=SC2086
			refuses "$message" tc $target pdrr quantum 3000 $words
		done
	done <<-END
		min above max:curve 1 min 9000 max 5000
		min above max:curve 2 min 9001
		probability:curve 3 probability 1.5
		pir is under:meter trtcm cir 2mbit pir 1mbit
		give pir:meter trtcm cir 2mbit
		cbs is under:meter tb cir 1mbit cbs 1000
		ebs is under:meter srtcm cir 1mbit ebs 1000
		pbs is under:meter trtcm cir 1mbit pir 2mbit pbs 1000
		give cir:meter cb
		granularity_window:granularity_interval 10ms granularity_window 500ms
	END
	require_equal "$(settings)" "$before"
}

run_cases "$@"
