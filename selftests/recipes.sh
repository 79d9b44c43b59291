#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The recipes of docs/classes.md and docs/droppers.md, run as they are printed.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"

# recipe PAGE HEADING: run the commands under that heading.
recipe()
{
	need_checkout
	sed -n "/^##* $2\$/,/^#/s/^    //p" "$TOP/docs/$1.md" >"$TMP/recipe"
	succeeds grep -q pdrr "$TMP/recipe"
	succeeds bash -e "$TMP/recipe"
}

test_a_small_isp_keeps_its_plans()
{
	recipe classes "A small ISP with plans"
	run_traffic time=1.2 warmup=0.4 udp basic: dst=1 rate=12mbit
	expect_near basic.wire_rate 10 2 "alone, up to the ceiling"
	run_traffic time=1.5 warmup=0.5 udp basic: dst=1 flows=8 rate=1.2mbit \
		plus: dst=2 rate=15mbit business: dst=3 rate=22mbit stranger: dst=4 rate=6mbit
	# The rates leave 16 Mbit/s to 8 units of weight.
	expect_near basic.wire_rate "2 + 2" 2
	expect_near plus.wire_rate "4 + 4" 2
	expect_near business.wire_rate "8 + 8" 2
	expect_near stranger.wire_rate 2 2
}

test_torrents_yield_at_home()
{
	recipe classes "A home with a class for torrents"
	run_traffic time=1.5 warmup=0.5 udp torrents: tos=4 flows=20 rate=600kbit
	expect_near torrents.wire_rate 10 2 alone
	run_traffic time=2.5 warmup=0.5 udp torrents: src=9 flows=40 rate=100kbit \
		upload: rate=11mbit call: size=200 pps=50
	expect_near torrents.wire_rate 0.5 3
	expect "upload.wire_rate > 9.3 && call.loss == 0 && call.max < 2.5"
}

test_a_diffserv_edge_polices_and_remarks()
{
	recipe classes "A DiffServ edge"
	run_traffic time=1.5 warmup=0.5 udp size=1000 voice: tos=184 rate=4mbit \
		customer: src=7 rate=8mbit other: rate=2mbit
	expect_near voice.wire_rate 2 2
	expect "voice.max < 1.5 && customer.loss == 0 && other.loss == 0"
	expect_near "customer.tos.40 * 1014 * 8 / 1e6" 2 3 AF11
	expect_near "customer.tos.48 * 1014 * 8 / 1e6" 2 3 AF12
	require "other.tos == 0"
}

test_dual_queueing_shields_what_is_in_profile()
{
	recipe droppers "Dual queueing"
	run_traffic time=1 warmup=0.3 udp in: tos=40 rate=18mbit out: tos=56 rate=25mbit
	expect "in.loss == 0"
	expect_near "in.wire_rate + out.wire_rate" 33 2
}

run_cases "$@"
