#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Classes beside htb: contracts A to E, and a call among 100 saturated classes.
# Tins beside cake's.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/scenarios.sh
source "$LIB/scenarios.sh"
# shellcheck source=selftests/lib/customers.sh
source "$LIB/customers.sh"

# contracts_row TITLE INDEX KIND [OPTION...]
contracts_row()
{
	local terms indices=() kept=1000

	for terms in A B C D E; do
		over_seeds contracts "$terms" "${@:3}"
		indices+=("$(spread "excess.$2" %.3f)")
		kept=$(calc "min($kept, least.excess.kept)" %.2f)
	done
	row "$1" "${indices[@]}" "$kept" "$(spread sources.rtt %.0f " ms")"
}

bench_contracts()
{
	MORE=(lazy)
	table class_contracts Qdisc A B C D E "Least rate / contract in any run" "Mean RTT in E"
	contracts_row "htb + fq_codel" jain fq_codel
	contracts_row "pdrr" jain pdrr
	contracts_row "pdrr \`${EVEN_EXCESS[*]}\`" jain pdrr "${EVEN_EXCESS[@]}"
	contracts_row "pdrr \`excess proportional ${EVEN_EXCESS[*]}\`" relative_jain \
		pdrr excess proportional "${EVEN_EXCESS[@]}"
}

bench_a_call_among_100_classes()
{
	local kind

	table class_call Qdisc "Median, ms" "p99, ms" Lost "Bulk traffic, Mbit/s"
	for kind in pdrr cake fq_codel; do
		over_seeds crowded_call "$kind"
		[[ $kind == pdrr ]] || kind="htb + $kind"
		row "$kind" "$(spread calls.p50 %.2f)" "$(spread calls.p99 %.2f)" \
			"$(spread calls.loss %.1f %)" "$(spread bulk.wire_rate %.1f)"
	done
}

# tins KIND GROUP...
tins()
{
	use_qdisc "$1" 10mbit diffserv4
	run_traffic time=8 warmup=3 lazy "${@:2}"
}

bench_busy_tins()
{
	local voice=tos=184 video=tos=136 bulk=tos=32 call=(udp size=200 pps=50) kind cells mark

	table class_tins Qdisc "Best effort, Mbit/s" "Its RTT, ms" "Unmarked call, p99 ms" \
		"Four downloads, Mbit/s" "Marked as video"
	for kind in pdrr cake; do
		over_seeds tins $kind voice: tcp $voice video: tcp flows=2 $video \
			rest: tcp flows=4 bulk: tcp flows=2 $bulk \
			call: "${call[@]}" marked: "${call[@]}" $voice
		cells=("$(spread rest.rate %.2f)" "$(spread rest.rtt %.0f)"
			"$(spread call.p99 %.1f)")
		for mark in tos=0 $video; do
			over_seeds tins $kind own: tcp flows=4 "$mark" rest: tcp
			cells+=("$(spread own.rate %.1f)")
		done
		row $kind "${cells[@]}"
	done
}

run_cases "$@"
