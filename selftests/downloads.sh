#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Downloads are shaped after they have crossed the line.  While they begin, a call on
# another host should wait in the provider's FIFO half as long as under cake, or 10 ms.
# Kernel: uml
# Programs: gtlsclient gtlsserver certtool
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/harms.sh
source "$LIB/harms.sh"
# shellcheck source=selftests/lib/ngtcp2.sh
source "$LIB/ngtcp2.sh"

# compare LINE SHAPED RTT SECONDS "WORD..." DELAY: the last is what pdrr has reached, as a part
# of cake's.
compare()
{
	local PDRR_SEEDS=3

	use_line 20 "$1" "$3"
	beside_cake over_seeds_as begin_downloads "$2" "$4" "$5"
	M[ours]=$(calc "median.call.p99 - $3") M[cakes]=$(calc "cake.median.call.p99 - $3")
	expect 'ours <= cakes'
	xfail 'ours <= max(cakes / 2, 10)' "ours <= $6 * cakes"
	expect 'median.bulk.rate >= 0.97 * cake.median.bulk.rate'
}

# over_seeds_as KIND SCENARIO [ARGUMENT...]
over_seeds_as()
{
	over_seeds "$2" "$1" "${@:3}"
}

test_24_cubic_downloads()
{
	compare 50 45 30 3 'tcp flows=24 stagger=20ms' 0.75
}

test_8_cubic_downloads()
{
	compare 30 27 20 3 'tcp flows=8 stagger=30ms' 0.97
}

test_16_cubic_downloads_on_a_faster_line()
{
	compare 100 92 20 3 'tcp flows=16 stagger=20ms' 0.9
}

test_one_quic_download()
{
	compare 55.5 50 10 6 quic 0.5
}

test_32_quic_downloads_on_a_long_path()
{
	compare 27.8 25 80 6 'quic flows=32 stagger=20ms' 0.9
}

# This BBR sets ECT, and takes no notice of the marks.
beside_ngtcp2()
{
	local clients=()

	shape_line "$1" 19 45 hosts
	for _ in 1 2 3 4 5 6; do
		nsenter --net=/run/netns/sender gtlsclient "${NGTCP2_WORDS[@]}" 10.2.0.1 "$NGTCP2_PORT" \
			https://10.2.0.1/1000000000 &>/dev/null &
		clients+=($!)
	done
	run_traffic time=6 warmup=1 lazy reverse video: gcc rate=2mbit src=3 \
		page: tcp bytes=200000 flows=5 start=1 stagger=800ms src=2 \
		lookups: quic bytes=100 flows=20 start=1 stagger=200ms src=2
	succeeds kill -0 "${clients[@]}"
	kill "${clients[@]}"
	wait "${clients[@]}" || true
	pause 3
}

long_real_quic_under_bbr_leaves_another_hosts_pages_alone()
{
	use_line 20 50 20
	serve_ngtcp2 bbr
	beside_cake beside_ngtcp2
	expect 'page.fct_p50 <= cake.page.fct_p50'
	expect 'lookups.fct_p50 <= 1.25 * cake.lookups.fct_p50'
}

run_cases "$@"
