#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The standard scenarios, with pdrr on its defaults beside its peers.  "make demo"
# runs these too.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/everyday.sh
source "$TOP/selftests/everyday.sh"

KINDS=(pfifo fq_codel cake pdrr)
declare -A MBIT=([crowd]=100 [frames]=50 [outlast]=50)

# compare SCENARIO TITLE [SECONDS]: run each qdisc, and poll pdrr's gauges that long.
compare()
{
	local kind options

	for kind in "${KINDS[@]}"; do
		note "running $1 under $kind"
		options=()
		[[ $kind != pfifo ]] || options=(limit 1000)
		use_qdisc "$kind" "${MBIT[$1]-20}mbit" "${options[@]}"
		[[ $kind != pdrr || ! ${3-} ]] || sample 0.1 "$3"
		MORE=(series="$OUT/$1-$kind.dat" step=200ms)
		"${1/#frames/video_frames}" -
		keep "$kind"
	done
	[[ ! ${3-} ]] || cp "$TMP/samples" "$OUT/$1-gauges.dat"
	table "$1" "$1: $2" "${KINDS[@]}"
}

# figure TITLE KEY FORMAT
figure()
{
	local kind cells=()

	for kind in "${KINDS[@]}"; do
		if [[ ${M[$kind.$2]-} ]]; then
			cells+=("$(calc "$kind.$2" "$3")")
		else
			cells+=(none)
		fi
	done
	row "$1" "${cells[@]}"
}

bench_home()
{
	compare home '16 downloads, 4 calls'
	figure 'Call delay p99, ms' calls.p99 %.2f
	figure 'TCP goodput, Mbit/s' bulk.rate %.2f
	figure 'TCP round trip, ms' bulk.rtt %.1f
	figure "Jain's index" bulk.jain %.4f
}

bench_frames()
{
	compare frames 'a video call, 16 downloads'
	figure 'Video delay p99, ms' stream.p99 %.1f
	figure 'Call delay p99, ms' call.p99 %.2f
	figure 'TCP goodput, Mbit/s' bulk.rate %.2f
}

bench_outlast()
{
	compare outlast 'a stream, then 8 downloads'
	figure "The stream's loss, %" stream.loss %.1f
	figure 'Its delay p99, ms' stream.p99 %.1f
	figure 'TCP goodput, Mbit/s' bulk.rate %.2f
}

bench_crowd()
{
	compare crowd '2,000 flows, 100 calls'
	figure 'Clean calls' calls.clean %d
	figure 'Call delay p99, ms' calls.p99 %.2f
	figure "Jain's index" bulk.jain %.3f
}

bench_streams()
{
	compare streams '40 where 19 fit' 10.9
	figure 'Clean streams' streams.clean %d
	figure 'Delivered, Mbit/s' streams.rate %.2f
}

bench_flood()
{
	compare flood 'new flows at 3 x the link' 5.9
	figure 'TCP goodput, Mbit/s' bulk.rate %.2f
	figure 'Clean calls, of 4' calls.clean %d
	figure 'Call loss, %' calls.loss %.1f
	figure 'Call delay p99, ms' calls.p99 %.2f
}

run_cases "$@"
