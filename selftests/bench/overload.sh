#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# TCP transfers that arrive at 150% of the link, under cake and under admission control.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/seeds.sh
source "$LIB/seeds.sh"

KINDS=(cake pdrr)

# The plot shows the last run.
transfers()
{
	if [[ $1 == cake ]]; then
		use_qdisc cake 20mbit
	else
		use_qdisc pdrr 20mbit admission drop min_fair_rate 5%
		sample 0.2 24 0.2
	fi
	run_traffic time=24 warmup=4 transfers: tcp arrivals=15 bytes=250000 each
	awk -F'[.=]' '$3 == "start" { start = $4 "." $5 }
		      $3 == "fct" { end = start + $4 / 1000 }
		      $3 == "open" { print end, $4 / 1000 }' \
		"$TMP/set.traffic" >"$OUT/overload-$1.dat"
}

bench_transfers()
{
	over_kinds transfers
	cp "$TMP/samples" "$OUT/overload-gauges.dat"
	table overload 'From second 4 to 24' "${KINDS[@]}"
	figure 'Goodput, Mbit/s' transfers.rate %.1f
	figure 'Transfers completed' transfers.completed %.0f
	figure 'Time with the wait to connect, ms' transfers.fct %.0f
	figure 'Time once connected, first half, ms' transfers.open_early %.0f
	figure 'Time once connected, second half, ms' transfers.open_late %.0f
}

run_cases "$@"
