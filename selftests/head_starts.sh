#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A new flow has a head start, which cannot be farmed.  harms.sh has the page.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"

# farm VIA OPTION...: one host opens a flow for every 100 kB, at twice the link's rate.
farm()
{
	local each=(udp size=1250 packets=80 rate=20mbit)

	[[ $1 == udp ]] || each=("$1" bytes=100000 duration=2)
	use_qdisc pdrr 20mbit "${@:2}"
	run_traffic time=8 warmup=3 lazy farmer: "${each[@]}" arrivals=50 src=1 \
		others: udp flows=4 rate=5mbit src=2
}

test_a_host_gains_nothing_from_other_hosts()
{
	local via

	for via in udp tcp quic; do
		farm $via dual-srchost
		expect 'others.wire_rate >= 0.98 * 10' $via
	done
}

test_flows_gain_no_more_than_the_budget()
{
	local via

	for via in udp tcp quic; do
		farm $via admission off
		keep off
		farm $via
		expect 'others.wire_rate >= 0.7 * off.others.wire_rate' $via
	done
}

# Each flow would end within its head start, and they come at just over the budget.
test_short_flows_take_a_quarter_at_most()
{
	use_qdisc pdrr 20mbit
	run_traffic time=8 warmup=3 farmer: udp size=1250 packets=80 rate=100mbit flows=100 \
		stagger=100ms others: udp flows=60 rate=400kbit
	expect 'others.wire_rate >= 0.97 * (20 - 8.1)'
	run_traffic time=8 warmup=3 farmer: udp size=1250 packets=80 rate=100mbit flows=100 \
		stagger=200ms others: udp flows=60 rate=400kbit
	expect 'farmer.loss == 0 && farmer.p99 < 60' "within the budget"
}

short_uploads()
{
	use_qdisc "$1" 10mbit "${@:3}"
	run_traffic time=12 lazy uploads: "$2" arrivals=60 bytes=20000 src=1-3
}

test_hundreds_of_short_uploads_finish_as_under_cake()
{
	local via

	for via in 'tcp flows' 'quic flows' 'quic dual-srchost'; do
		# shellcheck disable=SC2086
		beside_cake short_uploads $via
		expect 'uploads.completed >= 0.97 * cake.uploads.completed' "$via"
	done
}

test_equal_shares_have_no_head_start()
{
	local mode

	for mode in defer off watch; do
		use_qdisc pdrr 20mbit admission $mode
		run_traffic time=4 lazy bulk: tcp flows=16 page: tcp bytes=100000 start=3
		keep $mode
	done
	expect 'off.page.fct > 4 * defer.page.fct && watch.page.fct > 4 * defer.page.fct'
}

run_cases "$@"
