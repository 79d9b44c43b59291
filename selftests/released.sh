#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What was written for the release still works: its commands, its plugin and
# pdrrstat, and programs that read their output.  released/ has the commands,
# and what the released module answered.  host/released.sh has the rest.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"

SAVED=$TOP/selftests/released
RELEASED=$TOP/build/released

# released COMMAND...: with the released plugin and pdrrstat.
released()
{
	TC_LIB_DIR=$RELEASED PATH=$RELEASED:$PATH "$@"
}

current()
{
	"$@"
}

need_release()
{
	[[ -e $RELEASED/q_pdrr.so ]] || skip "selftests/released/build.sh has not built the release"
}

# replay released|current: the saved commands of the qdisc, on a link that is down.
# Prints the qdisc after each, less the statistics that move by themselves.
replay()
{
	local moving=idle_time

	# On a slow machine an interval may end between two commands.
	((PDRR_TIMING)) || moving+='|fair_rate'
	ip link add probe type dummy
	{
		echo "qdisc add dev probe root handle 1: pdrr"
		sed -n 's/^qdisc \(.*\) => .*/qdisc change dev probe root pdrr \1\
			qdisc show dev probe/p' "$SAVED/commands.txt"
	} | "$1" tc -s -j -batch - | sed -E 's/^\[|\]$//g; s/("('"$moving"')":)[0-9]+/\10/g'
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

test_saved_qdisc_commands_give_the_same_json()
{
	local plugin

	sed -n 's/^qdisc .* => \(.*\)/{"options":\1}/p' "$SAVED/commands.txt" >"$TMP/saved"
	for plugin in current released; do
		[[ $plugin == current ]] || need_release
		replay $plugin >"$TMP/$plugin"
		require_kept "$TMP/saved" "$TMP/$plugin" "options lost with the $plugin plugin"
	done
	require_kept "$TMP/released" "$TMP/current" "differences between the plugins"
}

# tc 6.1 has no JSON for classes, so the released plugin reads them back as text.
test_saved_class_commands_give_the_same_class()
{
	local plugin words saved

	need_release
	for plugin in current released; do
		use_qdisc pdrr 10mbit
		$plugin tc class add dev wan parent 1: classid 1:10 pdrr
		while IFS='>' read -r words saved; do
			# shellcheck disable=SC2086
			$plugin tc class change dev wan classid 1:10 pdrr ${words% =}
			require_match "$(released tc class show dev wan)" \
				"1:10 (root|parent 1:)$saved \$" "$plugin plugin"
		done < <(sed -n 's/^class //p' "$SAVED/commands.txt")
	done
}

# names released|current: the JSON keys with their types, and the metrics with theirs.
names()
{
	{
		"$1" pdrrstat --classes --json wan 0.01 1 | grep -E '"handle":"1:(a1|10)?"'
		"$1" tc -s -j qdisc show dev wan | jq -c '{ type: "tc", pdrr: .[0].pdrr }'
	} | jq -r '.type as $type | del(.pdrr.top_flows[]?) | tostream | select(length == 2) |
		"\($type) \(.[0] | map(strings) | join(".")) \(.[1] | type)"'
	"$1" pdrrstat --classes --prometheus wan | sed -n 's/^# TYPE /metric /p'
}

require_names()
{
	names "$1" >"$TMP/names"
	awk 'FILENAME == ARGV[1] { have[$0]; next } !/^#/ && !($0 in have)' \
		"$TMP/names" "$SAVED/names.txt" >"$TMP/lost"
	require_equal "$(<"$TMP/lost")" "" "names that the $1 tools lack"
}

test_a_saved_boot_file_gives_every_key_and_metric()
{
	local start

	# The unit's own command, on the saved file.
	start=$(sed -n "s|^ExecStart=||; T; s|/etc/pdrr/%I|$SAVED/wan|p" \
		"$TOP/packaging/pdrr@.service")
	# shellcheck disable=SC2086
	succeeds $start
	run_traffic time=0.1 bulk: udp rate=2500kbit port=7000
	require_names current
	need_release
	require_names released
}

run_cases "$@"
