#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The plugin and pdrrstat print any reply of the kernel safely, and in valid formats.
# shellcheck source=selftests/lib/host.sh
source "$(dirname "$0")/../lib/host.sh"
sanitized replies

ODD_NAME=$'a"\\\e[1m\xff\xc3\xa9{'
ODD_NAME_PRINTED='a"\\x1b[1m\xffé{'

# Debian's package would also start a server, so it is only unpacked.
find_promtool()
{
	command -v promtool || bash -ec '
		source "$0"
		[[ -x $CACHE/prometheus/usr/bin/promtool ]] || unpack "$CACHE/prometheus" prometheus
		echo "$CACHE/prometheus/usr/bin/promtool"' "$TOP/selftests/guest/common.sh"
}

test_attributes_of_a_later_module_are_skipped()
{
	require_equal "$(replies json eth0 | jq -c 'select(.type == "qdisc") |
		[.throughput, .pdrr.fair_rate, .pdrr.priority_load * 1e9, .pdrr.memlimit]')" \
		'[1000000,4000,5000,13000]'
	require_match "$(replies tc eth0)" '^bandwidth 32Kbit capacity 40Kbit .* fair_rate 32Kbit'
}

test_flows_of_both_families_are_listed_up_to_the_limit()
{
	require_match "$(replies text eth0)" ' \[2001:db8::1\]:5000 > .* 32\.1\.13\.184:5000 > '
	require_equal "$(replies json eth0 | jq -s '.[-1].pdrr.top_flows | length')" 16
}

test_no_key_appears_twice()
{
	local line

	while read -r line; do
		require_equal "$(jq -c --stream 'select(length == 2)[0]' <<<"$line" | sort |
			uniq -d)" "" "repeated keys"
	done < <(replies json eth0)
}

test_an_odd_name_stays_plain_text()
{
	require_equal "$(replies json "$ODD_NAME" | jq -rs '.[-1].dev')" "$ODD_NAME_PRINTED"
	require_equal "$(replies text "$ODD_NAME" | sed -n '1s/ .*//p')" "$ODD_NAME_PRINTED"
}

test_promtool_accepts_every_metric()
{
	local promtool name

	promtool=$(find_promtool)
	for name in eth0 "$ODD_NAME"; do
		replies prometheus "$name" >"$TMP/metrics"
		succeeds "$promtool" check metrics <"$TMP/metrics"
	done
	require_match "$(<"$TMP/metrics")" \
		'pdrr_class_idle_time_seconds_total\{[^ ]*,handle="1:10",parent="root"\} 0.011000'
}

fuzz()
{
	local format

	for format in tc text prometheus; do
		M[lines]=$(replies $format eth0 "$PDRR_SEED" "$1" | wc -l)
		require "lines > $1" $format
	done
	M[objects]=$(replies json eth0 "$PDRR_SEED" "$1" | jq type | wc -l)
	require "objects > $1" json
}

test_damaged_replies_are_read_safely()
{
	fuzz 500
}

long_many_damaged_replies_are_read_safely()
{
	fuzz 5000
}

run_plain_cases "$@"
