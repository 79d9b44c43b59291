# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# One run is an anecdote.  These repeat it over several seeds, and give medians.

: "${PDRR_SEEDS:=5}"
# Nothing in a TCP flow is random, so a seed must move its start.
SEED_SCATTER=100ms

# Reads "KEY=NUMBER" lines, and prints median.KEY, least.KEY and most.KEY.
summarize()
{
	awk -F= '$2 ~ /^(-?[0-9][-+.0-9e]*|true|false)$/ {
		x = $2 == "true" ? 1 : $2 + 0
		for (i = ++count[$1]; i > 1 && sorted[$1, i - 1] > x; i--)
			sorted[$1, i] = sorted[$1, i - 1]
		sorted[$1, i] = x
	} END {
		for (key in count) {
			n = count[key]
			x = (sorted[key, int((n + 1) / 2)] + sorted[key, int(n / 2) + 1]) / 2
			printf "median.%s=%.12g\nleast.%s=%.12g\nmost.%s=%.12g\n",
			       key, x, key, sorted[key, 1], key, sorted[key, n]
		}
	}' "$@"
}

# over_seeds COMMAND...: run it with PDRR_SEEDS seeds in turn.  Each measurement then
# has a median.KEY, a least.KEY and a most.KEY.
# shellcheck disable=SC2034
over_seeds()
{
	local seeds_from=$PDRR_SEED PDRR_SEED SCATTER=$SEED_SCATTER

	: >"$TMP/new"
	replace_set seeds
	rm -f "$TMP"/seed.*
	for PDRR_SEED in $(seq "$seeds_from" $((seeds_from + PDRR_SEEDS - 1))); do
		"$@"
		cat "$TMP"/set.* >"$TMP/seed.$PDRR_SEED"
	done
	summarize "$TMP"/seed.* >"$TMP/new"
	replace_set seeds
}

# spread EXPRESSION [FORMAT [UNIT]]: after over_seeds, print "MEDIAN (LEAST to MOST)" of
# its values in the runs.  The range is left out if it would show no difference.
# shellcheck disable=SC2059
spread()
{
	local file median least most

	{ IFS='=' read -r _ median; IFS='=' read -r _ least; IFS='=' read -r _ most; } < <(
		for file in "$TMP"/seed.*; do
			load "$file"
			echo "x=$(calc "$1")"
		done | summarize) || return
	printf -v least "${2:-%.3g}" "$least"
	printf -v most "${2:-%.3g}" "$most"
	printf "${2:-%.3g}%s" "$median" "${3-}"
	[[ $least == "$most" ]] || printf ' (%s to %s)' "$least" "$most"
	echo
}

# over_kinds COMMAND...: over_seeds for each qdisc in KINDS, which becomes the last word.
over_kinds()
{
	local kind

	for kind in "${KINDS[@]}"; do
		over_seeds "$@" "$kind"
		rm -rf "$TMP/kind.$kind"
		mkdir "$TMP/kind.$kind"
		mv "$TMP"/seed.* "$TMP/kind.$kind"
	done
}

# figure TITLE KEY FORMAT: after over_kinds, a table's row with the spread under each.
figure()
{
	local kind cells=()

	for kind in "${KINDS[@]}"; do
		cp "$TMP/kind.$kind"/* "$TMP"
		if [[ $(grep -l "^$2=" "$TMP"/seed.* | wc -l) == "$PDRR_SEEDS" ]]; then
			cells+=("$(spread "$2" "$3")")
		else
			cells+=(none)
		fi
	done
	row "$1" "${cells[@]}"
}
