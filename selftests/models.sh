#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The traffic tool's models of today's traffic, against real programs and known queues.
# Kernel: uml
# Programs: gtlsclient gtlsserver certtool irtt
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/line.sh
source "$LIB/line.sh"
# shellcheck source=selftests/lib/ngtcp2.sh
source "$LIB/ngtcp2.sh"
# shellcheck source=selftests/lib/seeds.sh
source "$LIB/seeds.sh"

# Unlike htb, this shaper lets no burst through.
use_fifo()
{
	use_qdisc pdrr 10mbit flowblind aqm none limit 1000
}

packets_up()
{
	on sender cat /proc/net/dev | awk '$1 == "eth0:" { print $11 }'
}

# Alone, and then with a third of the link beside two of the kernel's CUBIC.
test_quic_takes_as_long_as_ngtcp2()
{
	local cc before rivals=(rivals: tcp flows=2 reverse lazy start=0.01)

	use_line 10 20 20
	for cc in cubic bbr; do
		serve_ngtcp2 $cc
		shape_line new_cake 9.5 18 flows
		before=$(packets_up)
		M[real]=$(fetch_ngtcp2 4000000)
		M[real_acks]=$(($(packets_up) - before))
		run_traffic time=3 model: quic cc=$cc reverse bytes=4000000
		expect_near model.fct real 10 "$cc alone"
		expect_near "$(packets_up) - $before - real_acks" real_acks 15 "$cc's acknowledgments"

		start_traffic time=6 "${rivals[@]}"
		pause 1
		M[real]=$(fetch_ngtcp2 2500000)
		wait_traffic
		run_traffic time=6 "${rivals[@]}" model: quic cc=$cc reverse bytes=2500000 start=1
		expect_near model.fct real 15 "$cc beside TCP"
	done
}

share_one_queue()
{
	use_qdisc pdrr 20mbit flowblind
	run_traffic time=30 warmup=3 lazy flows=3 model: quic size=1500 kernel: tcp
	expect 'model.rate + kernel.rate > 18'
}

test_quic_shares_one_queue_evenly_with_the_kernels_cubic()
{
	PDRR_SEEDS=3 over_seeds share_one_queue
	expect_near median.model.rate median.kernel.rate 20
}

# Both calls wait in one FIFO behind a download.
test_a_calls_delay_and_loss_are_what_irtt_finds()
{
	command -v irtt >/dev/null || skip "there is no irtt"
	use_qdisc 'pfifo limit 40' 10mbit
	on receiver irtt server -b 192.168.2.2:2112 &>/dev/null &
	until [[ $(on receiver ss -Hlun) ]]; do
		pause 0.05
	done
	start_traffic time=9 warmup=2 until=8 lazy bulk: tcp flows=2 call: udp size=200 pps=50
	pause 2
	on sender irtt client -Q -i 20ms -l 172 -d 6s --timer=simple -o "$TMP/irtt.json" 192.168.2.2
	wait_traffic
	jq -r '.stats | "irtt.loss=\(.upstream_loss_percent)", (.send_delay | to_entries[] |
		"irtt.\(.key)=\(.value / 1e6)")' "$TMP/irtt.json" >"$TMP/new"
	replace_set irtt
	expect 'irtt.mean > 20'
	expect_near call.mean irtt.mean 5
	expect_near call.p50 irtt.median 5
	expect_near call.max irtt.max 5
	expect 'abs(call.loss - irtt.loss) <= 2'
}

test_adaptive_video_backs_off_before_it_loses_and_then_recovers()
{
	use_fifo
	run_traffic time=6 warmup=1 video: gcc keyframes=1 rate=2mbit \
		cloud: gcc fps=60 keyframes=0 rate=4mbit
	expect_near video.rate 2 5
	expect_near cloud.rate 4 5
	expect 'video.frames == 150 && cloud.frames == 300 && video.frame_loss == 0'
	# A key frame, and one of the game's
	expect 'video.frame_p99 > 4 * 0.75 * 2 / 30 / 10 * 900 && cloud.frame_p50 < 10'

	run_traffic time=16 warmup=6 video: gcc rate=4mbit rival: udp rate=8mbit start=2
	expect 'video.rate > 1 && video.rate < 2.5 && video.loss == 0'
	run_traffic time=20 warmup=18 video: gcc rate=4mbit rival: udp rate=8mbit start=2 stop=4
	expect_near video.rate 4 10
}

# 25 kB take 21 ms of the link, and a page of four times 50 kB 168 ms after its handshake.
test_frames_and_pages_take_their_time_on_the_link()
{
	local via

	set_rtt 2
	for via in tcp quic; do
		use_fifo
		run_traffic time=3 warmup=1 lazy video: $via rate=2mbit fps=10
		expect 'video.frames == 20 && abs(video.rate - 2) < 0.01' $via
		expect_near video.frame_p50 21 15 $via
		run_traffic time=2 lazy page: $via flows=3 parallel=4 bytes=50000 stagger=600ms
		require 'page.started == 12'
		expect 'page.completed == 3' $via
		expect_near page.fct_p50 170 5 $via
		run_traffic time=1 lazy page: $via bytes=5000000
		expect 'page.completed == 0 && page.fct_p50 == 1000' "$via, unfinished"
	done
}

test_the_providers_fifo_holds_its_rate_and_3000_packets()
{
	use_line 20 1000 10
	run_traffic time=3 warmup=2.5 drain=2 up: udp rate=40mbit burst=10
	expect_near up.wire_rate 20 1
	expect_near up.p50 '3000 * 1514 * 8 / 20000' 1
	run_traffic time=0.3 warmup=0.1 down: udp rate=1100mbit burst=50 reverse
	expect_near down.wire_rate 1000 1
}

test_an_aged_cake_signals_a_download_later_than_a_new_one()
{
	local kind

	use_line 20 55.5 10
	for kind in new_cake cake; do
		shape_line $kind 19 50 flows
		run_traffic time=3 reverse bulk: quic call: udp size=200 pps=50 dst=2
		keep $kind
	done
	expect 'cake.call.max - 10 > 2 * (new_cake.call.max - 10)'
	expect_near cake.bulk.rate new_cake.bulk.rate 2
}

run_cases "$@"
