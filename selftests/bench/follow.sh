#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# "pdrrctl follow" through a modem whose rate steps, stands still, and wanders.
# Kernel: uml
: "${PDRR_SEEDS:=3}"
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/modem.sh
source "$LIB/modem.sh"

SERIES_SECONDS=45
PLOTTED_SEED=$PDRR_SEED

# steps WAY [WORD...]
steps()
{
	time_steps "$@"
	steady "$1" 20 15 "${@:2}"
}

bench_steps()
{
	local load way words

	add_modem
	table follow-steps Load Reflector 'Fall: calm after, s' 'Rise: 85% after, s' \
		'Steady: use, %' 'Steady: delay, ms'
	for words in '' "${REFLECTOR[*]}"; do
		for load in up down both; do
			# shellcheck disable=SC2086
			over_seeds steps $load $words
			for way in $(ways $load); do
				expect "median.$way.calm <= 3 && most.$way.risen <= 6"
				row "$([[ $load != both ]] || echo 'both: ')$way" \
					"$([[ $words ]] && echo one || echo none)" \
					"$(spread "$way.calm" %.1f)" "$(spread "$way.risen" %.1f)" \
					"$(spread "$way.use" %.0f)" "$(spread "$way.p95" %.0f)"
			done
		done
	done
}

# quantile COLUMN PERCENT: of $TMP/series.
quantile()
{
	cut -d' ' -f"$1" "$TMP/series" | sort -n | sed -n "$((SERIES_SECONDS * $2 / 10))p"
}

# plot FILE NAME: the plot shows the first seed.
plot()
{
	((PDRR_SEED != PLOTTED_SEED)) || cp "$TMP/$1" "$OUT/follow-$2.dat"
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
			[[ $way == up ]] || plot steps "$1-cake"
		done
		[[ $better ]] || break
	done
	remove_cake
}

# compare KIND: the three shapers on one series.
compare()
{
	local key

	draw_series "$1" $SERIES_SECONDS
	plot series "$1"
	load_modem both $SERIES_SECONDS 5
	keep unshaped
	plot steps "$1-unshaped"
	follow_series both $SERIES_SECONDS
	keep follow
	plot steps "$1-follow"
	find_best_cake "$1"
	for key in {unshaped,cake,follow}.{up,down}.{use,p95}; do
		echo "$key=${M[$key]}"
	done >"$TMP/new"
	replace_set compared
}

bench_series()
{
	local kind name title

	add_modem
	table follow-series Series Shaper 'Up: use, %' 'Up: delay, ms' 'Down: use, %' \
		'Down: delay, ms'
	for kind in lte satellite; do
		over_seeds compare $kind
		while read -r name title; do
			row $kind "$title" "$(spread "$name.up.use" %.0f)" \
				"$(spread "$name.up.p95" %.0f)" "$(spread "$name.down.use" %.0f)" \
				"$(spread "$name.down.p95" %.0f)"
		done <<-END
			unshaped None
			cake cake at the best fixed rate
			follow pdrrctl follow
		END
	done
}

run_cases "$@"
