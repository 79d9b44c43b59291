#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# In ordinary traffic, what pdrr does for some flows must not harm others.  Each check takes
# flows or hosts.  The long cases vary the transport and the numbers.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/harms.sh
source "$LIB/harms.sh"

# both CHECK
both()
{
	"$1" flows
	"$1" hosts
}

# vary CHECK "VARIABLE=VALUE..."...
vary()
{
	local settings

	for settings in "${@:2}"; do
		note "$settings"
		eval "$settings both $1"
	done
}

check_peers()
{
	beside_cake peers "$1"
	expect 'opens.completed == 20 && opens.fct_p50 <= cake.opens.fct_p50 + 20' "$1"
}

test_peers() { both check_peers; }
long_other_peers() { vary check_peers VIA=tcp 'UP=2 FLOWS=60 RTT=40' 'UP=0.5 FLOWS=15'; }

# Each peer's share is less than the call sends.
test_a_call_above_the_fair_rate()
{
	local links

	for links in 'UP=2' 'UP=3.5 FLOWS=60' 'UP=1 FLOWS=20 RTT=70'; do
		eval "$links beside_cake late_call flows"
		expect 'call.loss + game.loss <= cake.call.loss + cake.game.loss + 1' "$links"
		expect 'call.p99 <= cake.call.p99 + packet' "$links"
	done
}

check_late_call()
{
	beside_cake late_call "$1"
	expect 'call.loss + game.loss == 0' "$1"
	expect 'call.p99 <= cake.call.p99 + packet && game.p99 <= cake.game.p99 + packet' "$1"
}

test_late_call() { check_late_call flows; }
long_other_late_calls() { vary check_late_call RTT=10 'UP=5 FLOWS=20' 'UP=20 FLOWS=100 RTT=80'; }

check_late_game()
{
	beside_cake late_game "$1"
	expect 'game.loss == 0 && game.p99 <= cake.game.p99 + packet_down' "$1"
}

test_late_game() { check_late_game flows; }
long_other_late_games() { vary check_late_game VIA=tcp 'DOWN=16 FLOWS=8 RTT=60' 'DOWN=100 FLOWS=32'; }

# Between flows, the video has one flow's share of thousands, as it has under cake.
check_scanner()
{
	beside_cake scanner "$1"
	if [[ $1 == hosts ]]; then
		expect 'video.loss <= 1'
	else
		xfail 'video.loss <= cake.video.loss + 1' "video.loss <= ${REACHED:-0}"
	fi
}

test_scanner()
{
	START=3 check_scanner hosts
	START=3.5 check_scanner hosts
}

long_other_scanners()
{
	vary check_scanner START=0.3 'START=2.8 FLOWS=12000' 'UP=2 FLOWS=3000 REACHED=99.5'
}

# Between flows, the upload has one flow's share of thousands.
check_slow_flows()
{
	slow_flows pdrr "$1"
	expect 'call.loss == 0' "$1"
	if [[ $1 == flows ]]; then
		xfail 'call.p99 <= 6' "call.p99 <= ${DELAY:-6}"
	else
		expect 'call.p99 <= 6'
		xfail "upload.rate >= 5.5 / 20 * ${UP:-20}" "upload.rate >= ${REACHED:-5.5}"
	fi
}

test_slow_flows() { both check_slow_flows; }
long_other_slow_flows()
{
	vary check_slow_flows VIA=quic FLOWS=1200 'UP=10 FLOWS=4000 REACHED=2.6 DELAY=115'
}

check_unasked()
{
	unasked pdrr "$1" admission off
	keep off
	unasked pdrr "$1"
	expect 'video.loss <= off.video.loss && fetches.completed >= off.fetches.completed' "$1"
	xfail 'fetches.fct_p50 <= off.fetches.fct_p50' \
		"fetches.fct_p50 <= off.fetches.fct_p50 + ${REACHED-0}" "$1"
}

test_unasked() { check_unasked hosts; }
long_other_unasked_flows()
{
	vary check_unasked VIA=quic FLOWS=500 'DOWN=20 FLOWS=3000 REACHED=0.2'
}

check_lookups()
{
	lookups pdrr "$1"
	expect 'lookups.received == 100' "$1"
}

test_lookups() { both check_lookups; }
long_other_lookups() { vary check_lookups VIA=quic 'UP=1 FLOWS=4' 'UP=5 FLOWS=64'; }

check_dht()
{
	beside_cake dht "$1"
	expect 'requests.completed == 12 && requests.fct_p50 <= 2 * cake.requests.fct_p50' "$1"
}

test_dht() { check_dht flows; }
long_other_dhts() { vary check_dht '' VIA=quic 'UP=0.5 RTT=60' UP=4; }

check_page()
{
	FLOWS=0 page pdrr "$1"
	keep idle
	page pdrr "$1"
	expect 'page.fct_p50 <= 1.25 * idle.page.fct_p50' "$1"
}

test_page()
{
	VIA=tcp check_page flows
	VIA=quic check_page hosts
}

long_other_pages()
{
	vary check_page VIA=tcp 'VIA=quic DOWN=16 FLOWS=8 BYTES=50000' 'DOWN=100 FLOWS=64 RTT=60'
}

check_broadcast()
{
	broadcast pdrr "$1"
	expect "video.rate >= 5.8 / 20 * ${UP:-20}" "$1"
}

test_broadcast() { both check_broadcast; }
long_other_broadcasts() { vary check_broadcast VIA=quic 'UP=5 FLOWS=4 RTT=60' 'UP=40 FLOWS=32 RTT=10'; }

run_cases "$@"
