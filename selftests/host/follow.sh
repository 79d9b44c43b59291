#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The OpenWrt service of "pdrrctl follow", under BusyBox's shell and a stand-in for procd and
# UCI; and the long fuzzing of what the program reads.
# shellcheck source=selftests/lib/host.sh
source "$(dirname "$0")/../lib/host.sh"
# shellcheck source=selftests/guest/common.sh
source "$TOP/selftests/guest/common.sh"

# service FUNCTION SECTION_OPTION=VALUE...: print what it asks of procd and of pdrrctl.
service()
{
	{
		cat <<-'END'
			config_load() { :; }
			config_foreach() { $1 a; $1 b; }
			config_get() { eval "$1=\${$2_$3:-$4}"; }
			config_get_bool() { config_get "$@"; }
			config_list_foreach() { config_get list $1 $2; for x in $list; do $3 $x; done; }
			network_get_device() { [ $2 != down ] && eval "$1=dev-$2"; }
			procd_open_instance() { printf '%s:' $1; }
			procd_set_param() { [ $1 != command ] || procd_append_param "$@"
				[ $1 != respawn ] || echo "${4:-5}" >$RETRIES; }
			procd_append_param() { shift; printf ' <%s>' "$@"; }
			procd_close_instance() { echo; }
			procd_add_reload_trigger() { :; }
			procd_add_reload_interface_trigger() { echo watch $1; }
			pdrrctl() { echo pdrrctl "$@"; }
		END
		sed "s|/lib/functions/network.sh|/dev/null|; s|/var/run|$TMP|" \
			"$TOP/packaging/openwrt/sch-pdrr/tools/etc/init.d/pdrr-follow"
		echo "$1"
	} | env RETRIES="$TMP/retries" "${@:2}" busybox sh
}

test_the_openwrt_service_runs_what_is_enabled_and_up_and_stops_the_rest()
{
	local a=(a_enabled=1 a_up=1mbit-2mbit 'a_reflector=10.0.0.1 fd00::1' 'a_words=overhead 30')
	local b=(b_enabled=1 b_down=3mbit-4mbit) run='</usr/bin/pdrrctl> <--quiet> <follow>'

	need busybox-static
	require_equal "$(service start_service a_up=1mbit-2mbit)" ''
	require_equal "$(service start_service "${a[@]}" "${b[@]}" b_interface=lte)" \
		"a: $run <dev-wan> <up> <1mbit-2mbit> <reflector> <10.0.0.1> <reflector> <fd00::1>$(
		) <overhead> <30>"$'\n'"b: $run <dev-lte> <down> <3mbit-4mbit>"
	require_match "$(service start_service "${a[@]}" "${b[@]}" b_interface=down)" \
		'^a: [^:]*::1> <overhead> <30>.pdrrctl stop dev-lte$'
	require_equal "$(service stop_service)" 'pdrrctl stop dev-wan'
	require_equal "$(service stop_service)" ''
	require_equal "$(service service_triggers b_interface=lte | xargs)" 'watch wan watch lte'
}

# procd's default is five, and 0 is no limit.
test_procd_never_gives_it_up()
{
	need busybox-static
	service start_service a_enabled=1 a_up=1mbit-2mbit >/dev/null
	require_equal "$(<"$TMP/retries")" 0 retries
}

long_fuzzed_packets_break_nothing()
{
	succeeds env ROUNDS=50000000 SEED="$PDRR_SEED" \
		make -s -C "$TOP/selftests/unit" OUT="$TMP" TESTS=follow_sensor
}

run_plain_cases "$@"
