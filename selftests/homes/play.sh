#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Kernel: uml
# One home under one qdisc, for run.sh.  A case is "bench_home:NUMBER:KIND[:words]".
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/line.sh
source "$LIB/line.sh"

bench_home()
{
	local up down shaped_up shaped_down rtt fairness users words

	{
		read -r up down shaped_up shaped_down rtt fairness
		read -ra users
		read -ra words
	} < <(awk -v home="$1" -v words="${3-}" -f "$SELFTESTS/homes/draw.awk")
	note "home $1: $down down, $up up, $rtt ms, $fairness ${words[*]}: ${users[*]}"
	use_line "$up" "$down" "$rtt"
	shape_line "$2" "$shaped_up" "$shaped_down" "$fairness" "${words[@]}"
	{
		echo "rtt=$rtt"
		traffic seed=$((1000 * $1 + PDRR_SEED)) time=12 warmup=5 drain=1 lazy "${users[@]}"
	} >"$TMP/result"
	mv "$TMP/result" "$OUT/$1.$2"
	tc -s qdisc show >"$OUT/$1.$2.tc"
}

run_cases "$@"
