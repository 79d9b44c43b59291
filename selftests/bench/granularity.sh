#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The granularity dropper: what it reads, and TCP under it beside codel and red.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/customers.sh
source "$TOP/selftests/lib/customers.sh"

bench_on_off_streams()
{
	local pair n load

	echo "| Stream | Load | \`granularity\` | \`drop_probability\` | Lost |"
	echo "|---|---|---|---|---|"
	for pair in 10:0.65 100:0.9; do
		n=${pair%:*} load=${pair#*:}
		ip_link 10mbit flowblind aqm granularity granularity_interval 10ms limit 5000
		on_off_streams "$n" "$load" 8
		echo "| 1/$n of the link | $load | $(calc mean.granularity %.1f) |" \
			"$(calc mean.drop_probability %.4f) | $(calc "streams.loss / 100" %.4f) |"
	done
} >"$OUT/granularity.md"

bench_tcp_under_each_aqm()
{
	local mode aqm flows row

	echo "| Queue | \`aqm\` | 2 flows | 16 flows |"
	echo "|---|---|---|---|"
	for mode in flows flowblind; do
		for aqm in codel red granularity; do
			row="| \`$mode\` | \`$aqm\` |"
			for flows in 2 16; do
				use_qdisc pdrr 10mbit "$mode" aqm "$aqm"
				run_traffic time=10 warmup=4 bulk: tcp "flows=$flows"
				row+=" $(calc bulk.rate %.1f) Mbit/s, $(calc bulk.rtt %.0f) ms |"
			done
			echo "$row"
		done
	done
} >"$OUT/aqm_tcp.md"

run_cases "$@"
