#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The reflectors of "pdrrctl follow" on a second WAN, where the main table leads elsewhere.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/modem.sh
source "$LIB/modem.sh"

# reflector_lives WHAT
reflector_lives()
{
	start_follow up 1mbit-4mbit "${REFLECTOR[@]}"
	run_traffic time=8 load: udp rate=2mbit
	stop_follow
	M[dead]=$(grep -c '"dead"' "$TMP/log" || true)
	xfail 'dead == 0' 'dead == 1' "$1"
}

long_reflectors_work_on_a_second_wan()
{
	succeeds ip -batch - <<-END
		route add 10.2.0.9 via 192.168.1.2
		route add default via 192.168.2.2 table 2
		rule add from 192.168.2.1 table 2
	END
	reflector_lives "routed by source"
	echo 1 >/proc/sys/net/ipv4/conf/all/rp_filter
	reflector_lives "strict rp_filter"
}

run_cases "$@"
