#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# In ordinary traffic, what pdrr does for some flows must not harm others.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/harms.sh
source "$LIB/harms.sh"

test_peers()
{
	local fairness

	for fairness in flows hosts; do
		beside_cake peers $fairness
		xfail 'opens.completed == 20 && opens.fct_p50 <= cake.opens.fct_p50 + 20' 1 $fairness
	done
}

test_late_call()
{
	beside_cake late_call flows
	xfail 'call.loss == 0 && call.p99 <= cake.call.p99 + packet' 1
}

test_late_game()
{
	beside_cake late_game flows
	xfail 'game.loss == 0 && game.p99 <= cake.game.p99 + packet_down' 1
}

test_scanner()
{
	local START

	for START in 3 3.5; do
		scanner pdrr hosts
		xfail 'video.loss <= 1' 1 "from $START s"
	done
}

test_slow_flows()
{
	slow_flows pdrr hosts
	xfail 'upload.rate >= 5.5 && call.p99 <= 6' 1
}

test_unasked()
{
	unasked pdrr hosts admission off
	keep off
	unasked pdrr hosts
	xfail 'video.loss <= off.video.loss && fetches.fct_p50 <= 1.05 * off.fetches.fct_p50' 1
}

test_lookups()
{
	lookups pdrr hosts
	xfail 'lookups.received == 100' 1
}

test_dht()
{
	beside_cake dht flows
	xfail 'requests.fct_p50 <= 2 * cake.requests.fct_p50' 1
}

test_page()
{
	local VIA

	for VIA in tcp quic; do
		FLOWS=0 page pdrr flows
		keep idle
		page pdrr flows
		xfail 'page.fct_p50 <= 1.25 * idle.page.fct_p50' 1 $VIA
	done
}

test_broadcast()
{
	broadcast pdrr flows
	xfail 'video.rate >= 5.8' 1
}

run_cases "$@"
