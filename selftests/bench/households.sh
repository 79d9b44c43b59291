#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Random households beside cake, and cake beside itself as the measure of noise.
# PDRR_HOUSEHOLDS lists other seeds.  The first hundred are for tuning, and not reported.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/household.sh
source "$TOP/selftests/lib/household.sh"

# tally_row TITLE NAME
tally_row()
{
	row "$1" "${M[$2.worse]}" "${M[$2.triple]}" "${M[$2.better]}" ${STREAM:+"${M[$2.traded]}"}
}

# tally_table NAME SEEDS
tally_table()
{
	table "$1" "Of $(wc -w <<<"$2") households, against cake" 'Clearly worse' \
		'By a factor of three' 'Clearly better' ${STREAM:+'Traded'}
	tally_row 'cake again' noise
	tally_row pdrr defaults
}

bench_plain()
{
	local seeds=${PDRR_HOUSEHOLDS:-$(seq 101 300)}

	households "$seeds" noise=cake defaults=pdrr 'off=pdrr admission off'
	tally_table households "$seeds"
	tally_row 'pdrr with admission off' off
}

bench_stream()
{
	local seeds=${PDRR_HOUSEHOLDS:-$(seq 101 150)} STREAM=stream

	households "$seeds" noise=cake defaults=pdrr
	tally_table households-stream "$seeds"
}

run_cases "$@"
