#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# TCP transfers that arrive at 150% of the link, under cake and under admission control.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

bench_transfers()
{
	local kind options name key

	for kind in cake pdrr; do
		options=()
		[[ $kind == cake ]] || options=(admission drop min_fair_rate 5%)
		use_qdisc $kind 20mbit "${options[@]}"
		[[ $kind == cake ]] || sample 0.2 24 0.2
		run_traffic time=24 warmup=4 transfers: tcp arrivals=15 bytes=250000 each
		awk -F'[.=]' '$3 == "start" { start = $4 "." $5 }
			      $3 == "fct" { end = start + $4 / 1000 }
			      $3 == "open" { print end, $4 / 1000 }' \
			"$TMP/set.traffic" >"$OUT/overload-$kind.dat"
		keep $kind
	done
	cp "$TMP/samples" "$OUT/overload-gauges.dat"

	table overload 'From second 4 to 24' cake pdrr
	while read -r key name; do
		row "$name" "$(calc "cake.transfers.$key" %.4g)" "$(calc "pdrr.transfers.$key" %.4g)"
	done <<-END
		rate Goodput, Mbit/s
		completed Transfers completed
		fct Time with the wait to connect, ms
		open_early Time once connected, first half, ms
		open_late Time once connected, second half, ms
	END
}

run_cases "$@"
