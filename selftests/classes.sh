#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Classes: each gets its rate, and the rest is shared by weight, up to each ceil.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/customers.sh
source "$LIB/customers.sh"
# shellcheck source=selftests/lib/scenarios.sh
source "$LIB/scenarios.sh"

# On 10 Mbit/s: a guarantee of 3, and 0.5 of the rest for each unit of weight.
seven_classes()
{
	ip_link 10mbit "$@"
	add_customers "rate 3mbit weight 0" "weight "{1,1,2,2,4,4}
}

saturate_seven()
{
	seven_classes ttrt "$1"
	expect_shares 4:3 0.8:0.5 0.8:0.5 1.5:1 1.5:1 2.8:2 2.8:2
}

test_a_guarantee_beside_six_weights()
{
	SHARE_TIME=8 saturate_seven 3ms
	SHARE_TIME=5 saturate_seven 20ms
}

long_a_guarantee_beside_six_weights_at_every_ttrt()
{
	local ttrt

	for ttrt in auto 5ms 7ms 10ms 15ms; do
		note "ttrt $ttrt"
		SHARE_TIME=6 saturate_seven $ttrt
	done
}

test_the_ratios_hold_when_classes_idle_or_send_less()
{
	seven_classes
	expect_shares 1:1 1.5:1 0:0 3:2 0:0 5:4 2:2
}

test_demands_are_met_max_min_fairly()
{
	ip_link 10mbit
	add_customers "" "" ""
	expect_shares 6.6:3.85 8.3:3.85 2.3:2.3
	ip_link 10mbit
	add_customers "weight "{6,3,9}
	expect_shares 6.6:5.13 8.3:2.57 2.3:2.3
}

long_alphas_1_and_0_7_share_a_50_ms_round()
{
	ip_link 10mbit ttrt 50ms
	add_customers "weight 10" "weight 7"
	expect_shares "8:10 / 1.7" "6:7 / 1.7"
}

long_what_a_ceiling_leaves_goes_to_the_others()
{
	ip_link 10mbit
	add_customers "rate 1mbit ceil 2mbit weight 8" "rate 20%" "ceil 90%"
	expect_shares 4:2 7:5 5:3
	expect_shares 4:2 0:0 0:0
}

long_weight_0_takes_only_what_nobody_wants()
{
	ip_link 10mbit
	add_customers "rate 1mbit weight 0" ""
	expect_shares 6:1 11:9
	expect_shares 6:4 6:6
}

test_classes_of_weight_0_share_the_spare_capacity_by_their_rates()
{
	ip_link 10mbit
	add_customers "rate 1mbit weight 0" "rate 3mbit weight 0" "" "weight 0"
	expect_shares 6:2.5 11:7.5
	expect_shares 6:2 11:6 2:2
	note "one with no rate counts as the least"
	expect_shares 6:2.2 11:6.6 0:0 3:1.2
}

test_excess_proportional_follows_the_rates()
{
	ip_link 10mbit excess proportional
	add_customers "rate 1mbit" "rate 4mbit"
	expect_shares 3:2 10:8
}

long_rates_beyond_the_link_shrink_in_proportion()
{
	ip_link 10mbit
	require_match "$(add_customers "rate 6mbit" "rate 9mbit" 2>&1)" Warning
	expect_shares 6:4 9:6
}

long_a_call_goes_first_among_100_saturated_classes()
{
	crowded_call pdrr
	expect "calls.p99 <= 1 && calls.loss == 0"
	expect "bulk.wire_rate > 98 && bulk.jain > 0.99"
}

# hog QDISC-OPTIONS WORD...: host 1 floods, and host 2 sends bursts within its rate.
hog()
{
	local options

	read -ra options <<<"$1"
	ip_link 10mbit aqm none "${options[@]}"
	add_customers "" "rate 4mbit weight 0"
	run_traffic time=1.5 udp hog: src=1 rate=25mbit "${@:2}" \
		victim: src=2 start=0.5 warmup=0.5 flows=2 rate=1.5mbit burst=8
	expect "hog.loss > 30 && victim.loss == 0" "$1"
	expect "victim.max < 60" "$1"
}

test_a_backlog_costs_no_other_class_a_packet()
{
	hog "limit 100"
	hog "limit 100" flows=200 rate=125kbit
	hog "memlimit 300000 flowblind"
	hog "limit 200 max_flows 64" fresh
}

test_classes_come_change_and_go_under_load()
{
	local round class='dev wan parent 1: classid 1:30'

	ip_link 10mbit
	add_customers "rate 3mbit" "rate 3mbit aqm none"
	start_traffic time=3 udp steady: src=1 rate=2.5mbit size=64-1500 \
		bursty: src=2 rate=2.5mbit burst=20 \
		moved: src=3 tos=40 flows=4 rate=2mbit rest: src=4 rate=6mbit
	for round in 1 2 3 4 5; do
		pause 0.1
		succeeds tc class add dev wan parent 1: classid 1:30 pdrr rate 2mbit dscp af11
		pause 0.15
		tc -batch - <<-END
			class change $class pdrr ceil 3mbit weight $round aqm rio flowblind
			class change dev wan classid 1:12 pdrr weight $round quantum ${round}000
		END
		pause 0.15
		succeeds tc class del dev wan classid 1:30
	done
	wait_traffic
	expect "steady.loss == 0 && bursty.loss == 0"
	require "steady.reordered == 0 && bursty.reordered == 0"
	expect "steady.rate + bursty.rate + moved.rate + rest.rate > 9.8"
	pause 1
	read_qdisc
	expect "qlen == 0 && backlog == 0"
}

long_10000_classes_load_dump_and_carry_packets()
{
	local each='BEGIN { for (n = 1; n <= 10000; n++) printf format, n, n % 100 + 1, n + 7 }'

	use_qdisc pdrr 100gbit
	awk -v format='class add dev wan parent 1: classid 1:%x pdrr weight %d rate %dkbit\n' \
		"$each" | tc -batch -
	awk -v format='1:%x %d %d\n' "$each" | sort >"$TMP/given"
	tc class show dev wan | awk '{
		for (i = 4; i < NF; i++)
			word[$i] = $(i + 1)
		print $3, word["weight"], word["rate"] * (word["rate"] ~ /Mbit/ ? 1000 : 1)
	}' | sort >"$TMP/dumped"
	succeeds cmp "$TMP/given" "$TMP/dumped"
	run_traffic time=0.2 udp pps=100 packets=7 last: priority=0x12710
	require_match "$(tc -s class show dev wan classid 1:2710)" "bytes 7 pkt"
}

long_contracts_are_kept_and_the_excess_is_nearly_as_even_as_under_htb()
{
	local terms

	for terms in A B C D E; do
		# Where the paths differ, the index of a short run varies by 0.02 either way.
		[[ $terms == [AB] ]] && MORE=(lazy) || MORE=(lazy time=48)
		over_seeds contracts $terms fq_codel
		keep htb
		over_seeds contracts $terms pdrr
		expect "least.excess.kept >= 1" $terms
		expect "median.excess.jain >= htb.median.excess.jain - 0.01" $terms
	done
}

long_the_manuals_settings_even_out_the_excess()
{
	local terms

	for terms in A B C D E; do
		contracts $terms pdrr "${EVEN_EXCESS[@]}"
		expect "excess.kept >= 1 && excess.jain >= 0.97" $terms
		contracts $terms pdrr "${EVEN_EXCESS[@]}" excess proportional
		expect "excess.kept >= 1 && excess.relative_jain >= 0.97" $terms
	done
}

run_cases "$@"
