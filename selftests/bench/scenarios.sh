#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The standard scenarios, with pdrr on its defaults beside its peers.  "make demo"
# runs some of these too, with one seed.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/seeds.sh
source "$TOP/selftests/lib/seeds.sh"
# shellcheck source=selftests/everyday.sh
source "$TOP/selftests/everyday.sh"

KINDS=(pfifo fq_codel cake pdrr)
declare -A MBIT=([crowd]=100 [frames]=50 [outlast]=50)

# run_once SCENARIO KIND [SECONDS]: poll pdrr's gauges that long.  The plot shows the last run.
run_once()
{
	local options=()

	[[ $2 != pfifo ]] || options=(limit 1000)
	use_qdisc "$2" "${MBIT[$1]-20}mbit" "${options[@]}"
	[[ $2 != pdrr || ! ${3-} ]] || sample 0.1 "$3"
	MORE=(series="$OUT/$1-$2.dat" step=200ms)
	"${1/#frames/video_frames}" -
}

# keep_seeds KIND
keep_seeds()
{
	rm -rf "$TMP/kind.$1"
	mkdir "$TMP/kind.$1"
	mv "$TMP"/seed.* "$TMP/kind.$1"
}

# compare SCENARIO TITLE [SECONDS]
compare()
{
	local kind

	for kind in "${KINDS[@]}"; do
		note "running $1 under $kind"
		over_seeds run_once "$1" "$kind" "${3-}"
		keep_seeds "$kind"
	done
	[[ ! ${3-} ]] || cp "$TMP/samples" "$OUT/$1-gauges.dat"
	table "$1" "$1: $2" "${KINDS[@]}"
}

# figure TITLE KEY FORMAT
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

beside_cake()
{
	local kind

	for kind in "${KINDS[@]}"; do
		over_seeds "$1" "$kind"
		keep_seeds "$kind"
	done
}

bench_everyday()
{
	local KINDS=(cake pdrr)

	table everyday Case "${KINDS[@]}"
	beside_cake tick
	figure 'A game beside 24 downloads on 50 Mbit/s: p99, ms' stream.p99 %.1f
	beside_cake cloud
	figure 'A game stream of 15 Mbit/s beside 4 downloads on 100: p99, ms' stream.p99 %.1f
	beside_cake slow
	figure 'A call beside 4 uploads on 0.5 Mbit/s: p99, ms' call.p99 %.0f
	figure 'A request of 2 kB there, ms' requests.fct %.0f
	beside_cake dht
	figure 'A request beside 700 new flows a second on 1 Mbit/s, ms' requests.fct %.0f
	beside_cake ingress
	figure '32 downloads shaped at the ingress of 9 Mbit/s: goodput' bulk.rate %.2f
	figure 'Their round trip, ms' bulk.rtt %.0f
	beside_cake acks
	figure '32 downloads whose ACKs share 1 Mbit/s with an upload: goodput' download.rate %.1f
	figure 'Their round trip, ms' download.rtt %.0f
}

run_cases "$@"
