#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The standard scenarios, with pdrr on its defaults beside its peers.  "make demo"
# runs some of these too, with one seed.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/seeds.sh
source "$LIB/seeds.sh"
# shellcheck source=selftests/lib/everyday.sh
source "$LIB/everyday.sh"

KINDS=(pfifo fq_codel cake pdrr)
declare -A MBIT=([crowd]=100 [frames]=50 [page]=50 [outlast]=50)
declare -A SCENARIO=([frames]=video_frames [page]=busy_page)

# run_once SCENARIO SECONDS KIND: poll pdrr's gauges that long.  The plot shows the last run.
run_once()
{
	local options=()

	[[ $3 != pfifo ]] || options=(limit 1000)
	use_qdisc "$3" "${MBIT[$1]-20}mbit" "${options[@]}"
	[[ $3 != pdrr || ! $2 ]] || sample 0.1 "$2"
	MORE=(series="$OUT/$1-$3.dat" step=200ms)
	"${SCENARIO[$1]-$1}" -
}

# compare SCENARIO TITLE [SECONDS]
compare()
{
	over_kinds run_once "$1" "${3-}"
	[[ ! ${3-} ]] || cp "$TMP/samples" "$OUT/$1-gauges.dat"
	table "$1" "$1: $2" "${KINDS[@]}"
}

bench_home()
{
	compare home '16 downloads, 4 calls'
	figure 'Call delay p99, ms' calls.p99 %.2f
	figure 'TCP goodput, Mbit/s' bulk.rate %.2f
	figure 'TCP round trip, ms' bulk.rtt %.1f
	figure "Jain's index" bulk.jain %.4f
}

bench_page()
{
	compare page 'a page, 32 downloads'
	figure 'A page of 100 kB, ms' page.fct_p50 %.0f
	figure 'TCP goodput, Mbit/s' bulk.rate %.2f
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

bench_everyday()
{
	local KINDS=(cake pdrr)

	table everyday Case "${KINDS[@]}"
	over_kinds tick
	figure 'A game beside 24 downloads on 50 Mbit/s: p99, ms' stream.p99 %.1f
	over_kinds cloud
	figure 'A game stream of 15 Mbit/s beside 4 downloads on 100: p99, ms' stream.p99 %.1f
	over_kinds slow
	figure 'A call beside 4 uploads on 0.5 Mbit/s: p99, ms' call.p99 %.0f
	figure 'A request of 2 kB there, ms' requests.fct %.0f
	over_kinds ingress
	figure '32 downloads shaped at the ingress of 9 Mbit/s: goodput' bulk.rate %.2f
	figure 'Their round trip, ms' bulk.rtt %.0f
	over_kinds acks
	figure '32 downloads whose ACKs share 1 Mbit/s with an upload: goodput' download.rate %.1f
	figure 'Their round trip, ms' download.rtt %.0f
}

run_cases "$@"
