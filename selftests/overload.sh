#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What must go on working while admission control refuses new flows.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/links.sh
source "$LIB/links.sh"

# overload TRAFFIC-WORD...: start a run in which the gate shuts at 0.4 s, for good.
# From 0.7 s on, "late" asks in vain.
overload()
{
	use_qdisc pdrr 4mbit admission off aqm none
	start_traffic time=1.8 drain=100ms bulk: udp flows=3 size=1000 rate=1500kbit \
		late: udp fresh size=200 pps=500 start=0.7 "$@"
	pause 0.4
	tc qdisc change dev wan root pdrr admission drop min_fair_rate 90%
	pause 0.4
}

end_overload()
{
	wait_traffic
	read_qdisc
	require "pdrr.refused_packets > 0"
	expect "late.received == 0"
}

# Datagrams of up to 4000 bytes are whole, or two fragments, or three.
test_an_admitted_flow_loses_no_fragment()
{
	overload four: udp socket size=200-4000 pps=20 six: udp socket size=200-4000 pps=20 ipv6 \
		new: udp socket size=4000 pps=20 start=0.7
	end_overload
	expect "four.loss == 0 && six.loss == 0 && four.sent > 30 && six.sent > 30"
	require "four.reordered + six.reordered == 0"
	expect "pdrr.refused_packets == late.sent + 3 * new.sent" "fragments share their fate"
}

test_arp_neighbour_discovery_dhcp_and_dns_work()
{
	local address group words=(udp size=100 pps=10 start=0.7)

	on receiver ip address add 192.168.2.3/24 dev eth0
	on receiver ip address add fd01:2::3/64 dev eth0 nodad
	overload dhcp: "${words[@]}" sport=68 port=67 \
		dhcp6: "${words[@]}" sport=546 port=547 ipv6 \
		dns: "${words[@]}" fresh port=53 dns6: "${words[@]}" fresh port=53 ipv6
	for address in 192.168.2.3 fd01:2::3; do
		echo >"/dev/udp/$address/9"
		pause 0.1
		require_match "$(ip neighbour show "$address")" "$HOST_MAC REACHABLE" "$address"
	done
	end_overload
	for group in dhcp dhcp6 dns dns6; do
		expect "$group.sent >= 10 && $group.loss == 0 && $group.max < 20"
	done
}

long_lcp_echoes_are_never_lost_even_in_a_dns_flood()
{
	local id

	overload dns: udp fresh port=53 size=500 rate=6mbit start=0.5 encap=pppoe
	for id in {10..49}; do
		echo "${FRAME}886411000001000ac02109${id}000812345678"
	done | frames 20000 router/wan receiver/eth0 >"$TMP/echoes"
	end_overload
	require "$(wc -l <"$TMP/echoes") == 40" "echoes that arrived"
	expect "dns.loss > 50"
}

# check_classid FILTER-WORD...: a filter for one group, added and removed under load.
check_classid()
{
	start_traffic time=0.25 drain=100ms size=1000 other: udp rate=1500kbit \
		picked: udp rate=3mbit port=7000
	pause 0.1
	tc filter add dev wan parent 1: prio 1 protocol ip u32 match ip dport 7000 0xffff "$@"
	wait_traffic
	tc filter del dev wan parent 1: prio 1
	read_qdisc
	expect "other.loss == 0" "$*"
}

test_no_class_id_from_a_filter_stops_the_qdisc()
{
	local id

	use_qdisc pdrr 4mbit aqm none
	for id in 1:7 1:0 1:7 1:ffff ffff:ffff; do
		check_classid classid "$id"
		require "picked.loss == 0 && drops + qlen == 0" "$id"
		# All but the first run with a class beside the built-in one.
		tc class replace dev wan parent 1: classid 1:1 pdrr
	done
	check_classid classid 1:1 action drop
	require "drops == pdrr.drop_filter && drops == picked.sent - picked.received"
	expect "drops > 0"
}

run_cases "$@"
