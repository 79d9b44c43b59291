#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What users saved under a release still gives the same qdisc, and programs that read
# its output find the same names.  released/ has the commands and files, and what the
# released module answered.  host/released.sh has the rest.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"

SAVED=$SELFTESTS/released

# replay qdisc|class: run the saved commands for that, on a link that is down, and print
# it after each.  tc 6.1 has no JSON for classes.
replay()
{
	local words place=(root)

	ip link add probe type dummy
	tc qdisc add dev probe root handle 1: pdrr
	if [[ $1 == class ]]; then
		place=(classid 1:10)
		tc qdisc change dev probe root pdrr bandwidth 10mbit
		tc class add dev probe parent 1: classid 1:10 pdrr
	fi
	while read -ra words; do
		tc "$1" change dev probe "${place[@]}" pdrr "${words[@]}"
		pdrrctl -j "$1" show dev probe "${place[@]}"
	done < <(sed -n "s/^$1 \(.*\) => .*/\1/p" "$SAVED/commands.txt") | jq -c '.[]'
	ip link del probe
}

# require_kept OLD NEW WHAT: in two files of JSON, each value of OLD is in its place in NEW.
require_kept()
{
	require_equal "$(jq -nc --slurpfile old "$1" --slurpfile new "$2" '
		def lost($path; $old; $new):
			if $old == $new then empty
			elif ($old | type) == "object" and ($new | type) == "object" then
				$old | keys[] as $key | lost($path + [$key]; $old[$key]; $new[$key])
			else { $path, $old, $new } end;
		if $old == [] then "nothing to compare"
		else range($old | length) as $n | lost([$n + 1]; $old[$n]; $new[$n]) end')" "" "$3"
}

test_saved_commands_give_the_same_options()
{
	local object

	for object in qdisc class; do
		sed -n "s/^$object .* => \(.*\)/{\"options\":\1}/p" "$SAVED/commands.txt" >"$TMP/saved"
		replay $object >"$TMP/now"
		require_kept "$TMP/saved" "$TMP/now" "options of a $object lost"
	done
}

# The JSON keys with their types, and the metrics with theirs
names()
{
	{
		pdrrstat --classes --json wan 0.01 1 | grep -E '"handle":"1:(a1|10)?"'
		tc -s -j qdisc show dev wan | jq -c '{ type: "tc", pdrr: .[0].pdrr }'
	} | jq -r '.type as $type | del(.pdrr.top_flows[]?) | tostream | select(length == 2) |
		"\($type) \(.[0] | map(strings) | join(".")) \(.[1] | type)"'
	pdrrstat --classes --prometheus wan | sed -n 's/^# TYPE /metric /p'
}

test_a_saved_boot_file_gives_every_key_and_metric()
{
	local start

	need_checkout
	# The unit's own command, on the saved file.
	start=$(sed -n "s|^ExecStart=||; T; s|/etc/pdrr/%I|$SAVED/wan|p" \
		"$TOP/packaging/pdrr@.service")
	# shellcheck disable=SC2086
	succeeds $start
	run_traffic time=0.1 bulk: udp rate=2500kbit port=7000
	names >"$TMP/names"
	awk 'FILENAME == ARGV[1] { have[$0]; next } !/^#/ && !($0 in have)' \
		"$TMP/names" "$SAVED/names.txt" >"$TMP/lost"
	require_equal "$(<"$TMP/lost")" "" "names lost"
}

run_cases "$@"
