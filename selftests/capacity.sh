#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Nobody is refused or capped because a device's speed is wrong.  floors.sh has the stale
# measurement.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/links.sh
source "$LIB/links.sh"

# Linux 6.1 says that a tun has 10 Mbit/s.
test_a_tun_is_not_taken_for_slow()
{
	over tun
	tc -batch - <<-END
		qdisc add dev upper root handle 1: pdrr admission drop default 1
		class add dev upper parent 1: classid 1:1 pdrr ceil 50%
	END
	run_traffic time=0.6 drain=50ms rxdev=upper streams: udp flows=24 rate=500kbit stagger=10ms
	expect 'streams.clean == 24'
}

test_a_made_up_speed_refuses_nobody_on_a_link_that_is_not_full()
{
	over tun
	ethtool -s upper speed 5
	tc qdisc add dev upper root pdrr admission drop
	DEV=upper read_qdisc
	require 'pdrr.capacity == 625000'
	run_traffic time=0.8 drain=50ms rxdev=upper streams: udp flows=24 rate=400kbit stagger=20ms
	DEV=upper read_qdisc
	expect 'streams.clean == 24 && pdrr.capacity > 1000000'
}

test_a_bond_that_gains_a_member_gains_its_speed()
{
	local DEV=bond member

	needs bonding
	ip link add bond up type bond mode balance-rr miimon 20
	for member in 1 2; do
		ip -batch - <<-END
			link add far$member up type veth peer near$member
			link set near$member master bond
		END
		pause 0.2
		((member > 1)) || tc qdisc add dev bond root pdrr
		read_qdisc
		require "pdrr.capacity == $member * 1250000000"
	done
	ip link set near2 nomaster
	pause 0.2
	read_qdisc
	require 'pdrr.capacity == 1250000000'
}

run_cases "$@"
