#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# "pdrrctl follow" through a modem whose rate steps, stands still, and wanders.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/modem.sh
source "$TOP/selftests/lib/modem.sh"

SERIES_SECONDS=45

# each_way WAY KEY FORMAT: print the measurement for the loaded directions.
each_way()
{
	local way values=()

	for way in $(ways "$1"); do
		values+=("$(calc "$way.$2" "$3")")
	done
	echo "${values[0]}${values[1]+, ${values[1]}}"
}

bench_steps()
{
	local way words calm risen

	add_modem
	table follow-steps Load Reflector 'Fall: calm after, s' 'Rise: 85% after, s' \
		'Steady: use, %' 'Steady: delay, ms'
	for words in '' "${REFLECTOR[*]}"; do
		for way in up down both; do
			# shellcheck disable=SC2086
			fall_and_rise $way $words
			calm=$(each_way $way calm %.1f) risen=$(each_way $way risen %.1f)
			# shellcheck disable=SC2086
			steady $way 20 15 $words
			row $way "$([[ $words ]] && echo one || echo none)" "$calm" "$risen" \
				"$(each_way $way use %.0f)" "$(each_way $way p95 %.0f)"
		done
	done
}

# quantile COLUMN PERCENT: of $TMP/series.
quantile()
{
	cut -d' ' -f"$1" "$TMP/series" | sort -n | sed -n "$((SERIES_SECONDS * $2 / 10))p"
}

# record KIND NAME: keep the run for the table and the plot.
record()
{
	keep "$2"
	cp "$TMP/steps" "$OUT/follow-$1-$2.dat"
}

# The best fixed rate is the highest that keeps the delay under a fifth of the unshaped link's,
# in each direction for itself; or else the lowest that was tried.
find_best_cake()
{
	local percent way better

	for percent in 15 30 45 60; do
		shape_with_cake "$(quantile 2 $percent)" "$(quantile 3 $percent)"
		load_modem both $SERIES_SECONDS 5
		better=
		for way in up down; do
			((percent == 15 || $(calc "$way.p95 < unshaped.$way.p95 / 5"))) || continue
			M[cake.$way.use]=${M[$way.use]} M[cake.$way.p95]=${M[$way.p95]} better=yes
			[[ $way == up ]] || cp "$TMP/steps" "$OUT/follow-$1-cake.dat"
		done
		[[ $better ]] || break
	done
	remove_cake
}

bench_series()
{
	local kind name title

	add_modem
	table follow-series Series Shaper 'Up: use, %' 'Up: delay, ms' 'Down: use, %' \
		'Down: delay, ms'
	for kind in lte satellite; do
		draw_series $kind $SERIES_SECONDS
		cp "$TMP/series" "$OUT/follow-$kind.dat"
		load_modem both $SERIES_SECONDS 5
		record $kind unshaped
		follow_series $SERIES_SECONDS
		record $kind follow
		find_best_cake $kind
		while read -r name title; do
			row $kind "$title" "$(calc "$name.up.use" %.0f)" \
				"$(calc "$name.up.p95" %.0f)" "$(calc "$name.down.use" %.0f)" \
				"$(calc "$name.down.p95" %.0f)"
		done <<-END
			unshaped None
			cake cake at the best fixed rate
			follow pdrrctl follow
		END
	done
}

run_cases "$@"
