# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Measurements.  They all land in the array M, whose keys an assertion can name.

declare -gA M

# load FILE: take in its "key=value" lines.
load()
{
	local line

	while IFS= read -r line; do
		M[${line%%=*}]=${line#*=}
	done <"$1"
}

# replace_set NAME: forget what this source gave last time, and take in $TMP/new.
replace_set()
{
	local line

	if [[ -e $TMP/set.$1 ]]; then
		while IFS= read -r line; do
			unset "M[${line%%=*}]"
		done <"$TMP/set.$1"
	fi
	mv "$TMP/new" "$TMP/set.$1"
	load "$TMP/set.$1"
}

# keep NAME: copy the latest measurements to NAME.KEY, for a later comparison.
keep()
{
	local file line

	for file in "$TMP"/set.*; do
		while IFS= read -r line; do
			M[$1.${line%%=*}]=${line#*=}
		done <"$file"
	done
}

# beside_cake SCENARIO [ARGUMENT...]: run "SCENARIO KIND ARGUMENT..." for cake, whose
# measurements are then cake.KEY, and for pdrr.
beside_cake()
{
	"$1" cake "${@:2}"
	keep cake
	"$1" pdrr "${@:2}"
}

# show PATTERN...: print the measurements whose keys match.
show()
{
	local key pattern

	for pattern; do
		for key in "${!M[@]}"; do
			# shellcheck disable=SC2053
			[[ $key != $pattern ]] || echo "# $key=${M[$key]}"
		done | sort
	done
}

# pause SECONDS: a sleep that starts no process.
pause()
{
	read -r -t "$1" -u "$NEVER" || true
}

# start_traffic WORD... and wait_traffic: for a case that acts during the run.
start_traffic()
{
	local patience=()

	# A machine that cannot time anything may also stand still with packets under way.
	((PDRR_TIMING)) || patience=(drain=3)
	traffic seed="$PDRR_SEED" scatter="${SCATTER:-0}" "${patience[@]}" "$@" >"$TMP/traffic" &
	TRAFFIC=$!
}

wait_traffic()
{
	wait "$TRAFFIC"
	mv "$TMP/traffic" "$TMP/new"
	replace_set traffic
	[[ -z ${SAMPLER-} ]] || wait_samples
}

# For a case that reads only the qdisc, and needs traffic for as long as that takes.
stop_traffic()
{
	kill "$TRAFFIC"
	wait "$TRAFFIC" 2>/dev/null || true
}

run_traffic()
{
	start_traffic "$@"
	wait_traffic
}

# read_qdisc [SELECTOR...]: all that "tc -s -j" says of one qdisc (dev wan root).
# shellcheck disable=SC2120
read_qdisc()
{
	(($#)) || set -- dev "${DEV:-wan}" root
	tc -s -j qdisc show "$@" | flatjson >"$TMP/new"
	replace_set qdisc
}

# read_classes [DEV]: class 1:10's statistics as c10.KEY, in the units of the JSON.
# shellcheck disable=SC2120
read_classes()
{
	tc -r -s class show dev "${1:-${DEV:-wan}}" |
		awk -f "$LIB/classes.awk" >"$TMP/new"
	replace_set classes
}

# sample FROM TO [STEP [HANDLE]]: read the root qdisc every 0.1 s between these
# seconds from now.  The end of the traffic, or wait_samples, then gives mean.KEY,
# min.KEY and max.KEY for each of pdrr's statistics, and the table $TMP/samples.
sample()
{
	local from to step start=${EPOCHREALTIME/.} at wait

	printf -v from %.0f "$1e6"
	printf -v to %.0f "$2e6"
	printf -v step %.0f "${3:-0.1}e6"
	for ((at = from; at <= to; at += step)); do
		wait=$((start + at - ${EPOCHREALTIME/.}))
		if ((wait > 0)); then
			printf -v wait %.6f "${wait}e-6"
			pause "$wait"
		fi
		echo "$((${EPOCHREALTIME/.} - start))" >&3
		echo "qdisc show dev ${DEV:-wan}"
	done 3>"$TMP/times" | tc -s -j -batch - >"$TMP/dumps" &
	SAMPLER=$! SAMPLED=${4:+handle=$4}
}

wait_samples()
{
	wait "$SAMPLER"
	SAMPLER=
	flatjson <"$TMP/dumps" | awk -F= -v times="$TMP/times" -v table="$TMP/samples" \
		-v wanted="${SAMPLED:-root=true}" -f "$LIB/samples.awk" >"$TMP/new"
	replace_set samples
}

# Print the bytes in the kernel's slabs and vmalloc areas, once frees have settled.
kernel_memory()
{
	local cache

	pause 0.5
	for cache in /sys/kernel/slab/*; do
		[[ -L $cache ]] || echo 1 >"$cache/shrink"
	done
	awk '/^(SUnreclaim|VmallocUsed):/ { sum += $2 } END { printf "%.0f\n", sum * 1024 }' \
		/proc/meminfo
}

# table NAME HEADING... and row CELL...: write a Markdown table to $OUT/NAME.md.
table()
{
	local rule=("${@:2}")

	TABLE=$OUT/$1.md
	: >"$TABLE"
	row "${rule[@]}"
	row "${rule[@]/*/---}"
}

row()
{
	local line

	printf -v line '| %s ' "$@"
	echo "$line|" >>"$TABLE"
	note "$line|"
}
