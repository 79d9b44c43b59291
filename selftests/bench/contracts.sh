#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Classes beside htb: contracts A to E, and a call among 100 saturated classes.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/scenarios.sh
source "$TOP/selftests/scenarios.sh"
# shellcheck source=selftests/lib/customers.sh
source "$TOP/selftests/lib/customers.sh"

# contracts_row TITLE INDEX KIND [OPTION...]
contracts_row()
{
	local terms row="| $1 |" kept=1000

	for terms in A B C D E; do
		contracts "$terms" "${@:3}"
		row+=" $(calc "excess.$2" %.3f) |"
		kept=$(calc "min($kept, excess.kept)" %.2f)
	done
	note "$row $kept" >&2
	echo "$row $kept | $(calc "sources.rtt" %.0f) ms |"
}

bench_contracts()
{
	echo "| Qdisc | A | B | C | D | E | Least rate / contract | Mean RTT in E |"
	echo "|---|---|---|---|---|---|---|---|"
	contracts_row "htb + fq_codel" jain fq_codel
	contracts_row "pdrr" jain pdrr
	contracts_row "pdrr \`${EVEN_EXCESS[*]}\`" jain pdrr "${EVEN_EXCESS[@]}"
	contracts_row "pdrr \`excess proportional ${EVEN_EXCESS[*]}\`" relative_jain \
		pdrr excess proportional "${EVEN_EXCESS[@]}"
} >"$OUT/class_contracts.md"

bench_a_call_among_100_classes()
{
	local kind

	echo "| Qdisc | Median | p99 | Lost | Bulk traffic |"
	echo "|---|---|---|---|---|"
	for kind in pdrr cake fq_codel; do
		crowded_call "$kind"
		[[ $kind == pdrr ]] || kind="htb + $kind"
		echo "| $kind | $(calc calls.p50 %.2f) ms | $(calc calls.p99 %.2f) ms |" \
			"$(calc calls.loss %.1f)% | $(calc bulk.wire_rate %.1f) Mbit/s |"
	done
} >"$OUT/class_call.md"

run_cases "$@"
