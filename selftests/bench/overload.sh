#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# TCP transfers that arrive at 150% of the link, under cake and under admission control.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/seeds.sh
source "$TOP/selftests/lib/seeds.sh"

FIGURES='rate %.1f Goodput, Mbit/s
completed %.0f Transfers completed
fct %.0f Time with the wait to connect, ms
open_early %.0f Time once connected, first half, ms
open_late %.0f Time once connected, second half, ms'

# The plot shows the last run.
transfers()
{
	use_qdisc "$1" 20mbit "${@:2}"
	[[ $1 == cake ]] || sample 0.2 24 0.2
	run_traffic time=24 warmup=4 transfers: tcp arrivals=15 bytes=250000 each
	awk -F'[.=]' '$3 == "start" { start = $4 "." $5 }
		      $3 == "fct" { end = start + $4 / 1000 }
		      $3 == "open" { print end, $4 / 1000 }' \
		"$TMP/set.traffic" >"$OUT/overload-$1.dat"
}

bench_transfers()
{
	local key format name
	local -A cake

	over_seeds transfers cake
	while read -r key format name; do
		cake[$key]=$(spread "transfers.$key" "$format")
	done <<<"$FIGURES"
	over_seeds transfers pdrr admission drop min_fair_rate 5%
	cp "$TMP/samples" "$OUT/overload-gauges.dat"

	table overload 'From second 4 to 24' cake pdrr
	while read -r key format name; do
		row "$name" "${cake[$key]}" "$(spread "transfers.$key" "$format")"
	done <<<"$FIGURES"
}

run_cases "$@"
