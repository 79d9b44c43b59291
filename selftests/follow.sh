#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# "pdrrctl follow" keeps the rate just under that of a modem with a deep FIFO.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/modem.sh
source "$LIB/modem.sh"

# decided JQ-CONDITION: print how many lines of the log meet it.
decided()
{
	jq -s "map(select($1)) | length" "$TMP/log"
}

# read_rates WAY FROM: from that second on, WAY.lowest and WAY.highest, in Mbit/s.
read_rates()
{
	jq -rs --arg way "$1" --argjson from "$2" '(.[0].time + $from) as $time |
		 map(select(.direction == $way and .time >= $time).rate * 8e-6) |
		 "\($way).lowest=\(min)", "\($way).highest=\(max)"' "$TMP/log" >"$TMP/new"
	replace_set "$1"
}

test_a_fall_and_a_rise_are_followed_both_ways_at_once()
{
	add_modem
	fall_and_rise both
}

test_a_steady_link_is_found_over_ipv6()
{
	add_modem
	BULK='tcp flows=4 lazy ipv6' steady both 20 12
}

long_each_direction_is_followed_with_and_without_a_reflector()
{
	local way words

	add_modem
	for words in '' "${REFLECTOR[*]}"; do
		for way in up down both; do
			note "$way $words"
			# shellcheck disable=SC2086
			fall_and_rise $way $words
			# shellcheck disable=SC2086
			steady $way 20 15 $words
		done
	done
}

long_rate_series_are_followed_with_and_without_a_reflector()
{
	local kind way

	add_modem
	for kind in lte satellite; do
		draw_series $kind 45
		for way in up down both; do
			note "$kind $way"
			load_modem $way 45 5
			keep unshaped
			follow_series $way 45
			follow_series $way 45 "${REFLECTOR[@]}"
		done
	done
}

# Server 2 is behind a bottleneck of its own, whose queue grows for as long as the case runs.
test_a_congested_server_does_not_pull_the_rate_down()
{
	add_modem
	on receiver tc -batch - <<-END
		qdisc del dev eth0 root
		qdisc add dev eth0 root handle 1: prio bands 2 priomap 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
		qdisc add dev eth0 parent 1:1 netem limit 100000 delay ${MODEM_RTT}ms
		qdisc add dev eth0 parent 1:2 netem limit 100000 delay ${MODEM_RTT}ms rate 2mbit
		filter add dev eth0 protocol ip u32 match ip src 10.2.0.2 classid 1:2
	END
	echo '0 15 15' >"$TMP/series"
	start_follow "${RANGES[@]}"
	BULK='tcp flows=2 lazy' load_modem down 8 3 far: tcp flows=4 dst=2 reverse
	read_rates down 3
	expect 'far.rtt > 200'
	expect 'down.lowest > 12'
	expect 'down.use > 90'
	expect 'down.p95 < 15'
}

test_a_longer_route_does_not_pull_the_rate_down()
{
	add_modem
	printf '%s\n' '0 15 15' '3 15 15 70' >"$TMP/series"
	start_follow "${RANGES[@]}"
	load_modem down 9 5
	expect "$(decided '.action == "rebase"') == 1"
	expect 'down.use > 85'
	expect 'down.p95 - 30 < 15'
}

wan_packets()
{
	ip -s -j link show wan | jq '.[0].stats64.tx.packets'
}

test_without_a_reflector_it_sends_nothing_and_holds_a_safe_rate()
{
	local before

	add_modem
	echo '0 50 50' >"$TMP/series"
	before=$(wan_packets)
	start_follow up 1mbit-4mbit
	BULK='udp rate=3mbit' load_modem up 3 0
	read_rates up 0
	require 'up.lowest == 2 && up.highest == 2'
	require "$(decided '.action == "no signal"') == 1"
	require "$(wan_packets) - $before == upload.total_received + talk.total_received"
}

# Most segments here are acknowledged late, by a timer.
test_many_slow_flows_give_a_true_signal()
{
	add_modem
	echo '0 3 8' >"$TMP/series"
	start_follow up 500kbit-20mbit down 1mbit-40mbit
	BULK='tcp flows=16 dst=1-4' load_modem up 12 5
	expect 'up.use > 85 && up.p95 < 30'
}

short_downloads()
{
	start_follow up 500kbit-20mbit down 1mbit-40mbit
	BULK='tcp arrivals=4 bytes=200000 dst=1-40' load_modem down 14 5 long: tcp reverse lazy
	stop_follow
}

# These overload the link, and the shaper drops much of what has crossed it.  Runs differ
# by half, so it takes many.
long_so_do_many_short_ones()
{
	local PDRR_SEEDS=15

	add_modem
	echo '0 3 8' >"$TMP/series"
	over_seeds short_downloads
	xfail 'median.down.use > 80' 'median.down.use > 72'
	xfail 'median.down.p95 < 60' 'median.down.p95 < 110'
}

# The only TCP is a trickle, whose server pauses before each segment or delays its ACKs.
long_a_trickle_does_not_pull_the_rate_down_under_a_video_call()
{
	local trickle

	add_modem
	echo '0 20 20' >"$TMP/series"
	for trickle in 'rate=250kbit reverse' 'rate=250kbit' 'rate=100kbit'; do
		start_follow up 1mbit-16mbit down 1mbit-16mbit
		# shellcheck disable=SC2086
		BULK='udp rate=3mbit' load_modem both 12 0 trickle: tcp $trickle
		stop_follow
		require 'trickle.rate > 0.05'
		expect "$(decided '.action == "cut"') == 0" "$trickle"
		expect 'upload.loss < 0.1 && download.loss < 0.1'
	done
}

fall_beside_a_trickle()
{
	start_follow "${RANGES[@]}"
	load_modem both 12 7 trickle: tcp rate=500kbit dst=3 reverse
	stop_follow
}

# With no trickle too, the way down has 24 to 35 ms here.
long_a_trickle_does_not_hide_a_fall()
{
	add_modem
	printf '%s\n' '0 12 12' '5 6 6' >"$TMP/series"
	over_seeds fall_beside_a_trickle
	expect 'median.up.p95 < 30'
	xfail 'median.down.p95 < 30' 'median.down.p95 < 40'
	expect 'median.up.use > 85 && median.down.use > 85'
}

# flood_with WORD...: an upload that is not TCP, through a fall.
flood_with()
{
	printf '%s\n' '0 6 6' '4 3 3' >"$TMP/series"
	start_follow up 1mbit-20mbit "$@"
	BULK='udp rate=7mbit' load_modem up 10 6
	expect_near upload.wire_rate 2.8 8
	expect 'up.p95 < 30'
}

test_reflectors_give_the_signal_that_udp_lacks()
{
	add_modem
	on receiver nft 'table ip test { chain in {
		type filter hook input priority 0; ip daddr 10.2.0.8 drop; }; }'
	flood_with "${REFLECTOR[@]}" reflector 10.2.0.8
	require_equal "$(jq -c 'select(.type == "reflector") | [.address, .state]' "$TMP/log")" \
		'["10.2.0.8","dead"]'
}

test_an_ipv6_reflector_does_too()
{
	add_modem
	flood_with reflector fd00:2::9
}

long_an_erratic_reflector_is_set_aside()
{
	add_modem
	on receiver tc -batch - <<-END
		qdisc del dev eth0 root
		qdisc add dev eth0 root handle 1: prio bands 2 priomap 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
		qdisc add dev eth0 parent 1:1 netem delay ${MODEM_RTT}ms
		qdisc add dev eth0 parent 1:2 netem delay 80ms 40ms
		filter add dev eth0 protocol ip u32 match ip src 10.2.0.8 classid 1:2
	END
	flood_with "${REFLECTOR[@]}" reflector 10.2.0.8
	require_equal "$(jq -c 'select(.type == "reflector") | [.address, .state]' "$TMP/log")" \
		'["10.2.0.8","erratic"]'
}

# after_silence WAY follow|fixed: the radio sends nothing for a second.
after_silence()
{
	printf '%s\n' '0 20 20' '6 0.05 0.05' '7 20 20' >"$TMP/series"
	if [[ $2 == follow ]]; then
		start_follow "${RANGES[@]}"
	else
		pdrrctl shape wan up 19mbit down 18mbit >/dev/null
	fi
	load_modem "$1" 10 7
	if [[ $2 == follow ]]; then stop_follow; else pdrrctl stop wan; fi
}

silence_is_made_good()
{
	local way

	after_silence "$1" fixed
	keep fixed
	after_silence "$1" follow
	for way in $(ways "$1"); do
		expect "${way}load.rate >= 0.8 * fixed.${way}load.rate"
	done
}

test_a_second_of_silence_is_soon_made_good()
{
	add_modem
	silence_is_made_good down
}

long_so_it_is_on_the_way_up_and_both_ways()
{
	add_modem
	silence_is_made_good up
	silence_is_made_good both
}

# No host has TCP timestamps, and the modem sends ICMP ahead of its queues.
let_icmp_skip()
{
	local dev

	on sender sysctl -qw net.ipv4.tcp_timestamps=0
	for dev in near far; do
		on modem tc filter add dev $dev parent 1: protocol ip u32 match ip protocol 1 0xff classid 1:
	done
}

# beside_a_blind_reflector WAY MBIT
beside_a_blind_reflector()
{
	echo "0 $2 $2" >"$TMP/series"
	start_follow "${RANGES[@]}" "${REFLECTOR[@]}"
	load_modem "$1" 12 6
	stop_follow
	expect "$1.p95 < 30"
	expect "$1.use > 85"
}

test_a_reflector_whose_replies_skip_the_queue_is_not_believed()
{
	add_modem
	let_icmp_skip
	beside_a_blind_reflector down 20
}

long_nor_is_it_believed_on_the_way_up_or_under_quic()
{
	add_modem
	let_icmp_skip
	beside_a_blind_reflector up 20
	beside_a_blind_reflector down 40
	BULK='quic flows=2' beside_a_blind_reflector down 20
}

# The stream begins above the shaper's rate, and stops the load from growing as a link would.
test_a_stream_is_not_taken_for_the_rate_of_the_link()
{
	add_modem
	echo '0 20 20' >"$TMP/series"
	start_follow up 500kbit-8mbit down 500kbit-8mbit "${REFLECTOR[@]}"
	BULK='udp rate=2500kbit' load_modem both 6 3
	expect "$(decided '.action == "cut"') == 0"
	expect 'upload.loss == 0 && download.loss == 0'
}

# in_slots MIN MAX WAY [PART]: a link of 20 Mbit/s that sends only every MIN to MAX milliseconds.
# Uploads are known to get only that part of what they get at a fixed rate.
in_slots()
{
	local dev way part

	echo '0 1000 1000' >"$TMP/series"
	for dev in near far; do
		on modem tc qdisc replace dev $dev parent 1:1 \
			netem limit 1000 rate 20mbit slot "${1}ms" "${2}ms"
	done
	pdrrctl shape wan up 19mbit down 19mbit >/dev/null
	load_modem "$3" 12 5
	keep fixed
	pdrrctl stop wan
	start_follow "${RANGES[@]}"
	load_modem "$3" 12 5
	stop_follow
	for way in $(ways "$3"); do
		[[ $way == up ]] && part=${4:-0.9} || part=0.9
		xfail "${way}load.rate >= 0.9 * fixed.${way}load.rate" \
			"${way}load.rate >= $part * fixed.${way}load.rate" "slots of $1 to $2 ms"
		# The jitter of the slots widens the tolerance by more than one of them.
		xfail "$way.p95 < fixed.$way.p95 + $2" "$way.p95 < fixed.$way.p95 + 55"
	done
}

test_a_link_that_sends_in_slots_is_not_taken_for_a_congested_one()
{
	add_modem
	in_slots 5 25 down
}

long_nor_is_it_with_other_slots()
{
	add_modem
	in_slots 5 25 up
	in_slots 10 10 both
	# ACKs in batches leave the shaper idle in many ticks, so the rate is slow to rise from a cut.
	in_slots 20 40 both 0.5
}

test_the_device_may_go_and_come_back()
{
	add_modem
	start_follow "${RANGES[@]}" "${REFLECTOR[@]}"
	ip link del wan
	pause 2
	plug_modem
	settle
	require_equal "$(jq -r 'select(.type == "device").state' "$TMP/log" | xargs)" \
		'shaped gone shaped'
	echo '0 8 8' >"$TMP/series"
	load_modem both 6 3
	expect 'up.p95 < 30 && down.p95 < 30'
	expect 'up.use > 80 && down.use > 80'
}

run_cases "$@"
