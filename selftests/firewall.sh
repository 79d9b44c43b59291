#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Kernel: uml
# The redirect of downloads takes nothing from a firewall.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"

shape()
{
	pdrrctl shape wan down 4mbit >/dev/null
}

# chain FAMILY HOOK DEV PRIORITY RULE
chain()
{
	nft "table $1 guard {
		chain $2_$3_$4 { type filter hook $2 device $3 priority $4; $5; }
	}"
}

# require_guarded WHAT [WORD...]: port 99 is barred, and the rest passes the shaper.
require_guarded()
{
	read_qdisc dev "${IFB:-ifb-wan}" root
	keep before
	run_traffic time=0.1 drain=50ms udp reverse pps=100 "${@:2}" barred: port=99 free: port=98
	read_qdisc dev "${IFB:-ifb-wan}" root
	require 'barred.sent > 0 && barred.received == 0 && free.loss == 0' "$1"
	require 'packets - before.packets >= free.total_sent' "$1"
}

test_ingress_chains_act_whichever_comes_first()
{
	local family

	for family in netdev inet; do
		chain $family ingress wan 0 'udp dport 97 drop'
		chain $family ingress wan 9 'udp dport 99 drop'
		shape
		require_guarded "$family, before"
		nft flush ruleset
		chain $family ingress wan 0 'udp dport 99 drop'
		require_guarded "$family, after" ipv6
		nft flush ruleset
		pdrrctl stop wan
	done
}

test_they_act_under_follow_and_on_an_ifb_made_by_hand()
{
	chain netdev ingress wan 0 'udp dport 99 drop'
	pdrrctl follow wan down 2mbit-8mbit >/dev/null &
	pause 1
	require_guarded follow
	pdrrctl stop wan
	wait $!

	ip link add ifb0 type ifb
	tc qdisc add dev ifb0 root pdrr bandwidth 4mbit
	refuses 'ifb that is up' pdrrctl redirect wan ifb0
	refuses 'ifb that is up' pdrrctl redirect wan lan
	ip link set ifb0 up
	succeeds pdrrctl redirect wan ifb0
	IFB=ifb0 require_guarded "by hand"
}

test_the_egress_chains_of_the_next_device_act()
{
	chain netdev egress lan 0 'udp dport 99 drop'
	shape
	require_guarded IPv4
	require_guarded IPv6 ipv6
}

# Only a kernel that can filter in a bridge has a hook there.
test_so_do_those_of_a_bridge_port()
{
	nft add table bridge probe 2>/dev/null || skip "this kernel has no bridge family"
	ip link add br0 up type bridge || skip "this kernel has no bridge"
	ip link set wan master br0
	ip link set lan master br0
	on sender ip link set eth0 address 02:00:00:00:00:03
	on sender ip address add 192.168.9.1/24 dev eth0
	on receiver ip address add 192.168.9.2/24 dev eth0
	shape
	succeeds on sender ping -c 1 -W 5 192.168.9.2
	chain netdev egress lan 0 'icmp type echo-reply drop'
	refuses '100% packet loss' on sender ping -c 1 -W 0.5 192.168.9.2
}

test_a_rule_sees_a_packet_once_and_may_forward_it()
{
	ip link add sink up type dummy
	chain netdev ingress wan 0 'udp dport 98 counter; udp dport 99 fwd to sink'
	chain netdev egress sink 0 'udp dport 99 counter'
	shape
	require_guarded fwd
	require_match "$(nft list ruleset)" \
		"98 counter packets ${M[free.total_sent]} .*99 counter packets ${M[barred.total_sent]} "
}

test_notrack_holds()
{
	chain netdev ingress wan 0 'udp dport 98 notrack'
	nft 'table inet state {
		chain pass { type filter hook forward priority 0; ct state != untracked drop; }
	}'
	shape
	require_guarded notrack
}

test_a_hook_of_an_unknown_module_acts()
{
	shape
	load_kmod unknown_hook
	run_traffic time=0.1 drain=50ms all: udp reverse pps=100
	require 'all.sent > 0 && all.received == 0'
}

test_the_flows_of_a_flowtable_are_shaped()
{
	nft 'table inet fast {
		flowtable flows { hook ingress priority 5; devices = { lan, wan }; }
		chain pass { type filter hook forward priority 0; meta l4proto tcp flow add @flows; }
	}'
	chain netdev ingress wan 9 'udp dport 99 drop'
	shape
	require_guarded "behind the flowtable"
	run_traffic time=2 warmup=1 bulk: tcp reverse rate=12mbit
	require 'bulk.rate < 4.2'
	expect 'bulk.rate > 3'
}

test_a_redirect_that_skips_the_firewall_is_replaced_without_a_gap()
{
	chain netdev ingress wan 0 'udp dport 99 drop'
	shape
	tc filter del dev wan ingress
	# The cookie reads "pdrrctl+clsact".
	tc filter add dev wan ingress prio 65535 matchall \
		action mirred egress redirect dev ifb-wan cookie 7064727263746c2b636c73616374
	tc monitor >"$TMP/events" &
	pause 0.2
	shape
	pause 0.2
	require_equal "$(grep -oE '^(added|deleted) filter.* pref [0-9]+' "$TMP/events" |
		awk '{ print $1, $NF }' | xargs)" "added 65534 deleted 65535 added 65535 deleted 65534"
	require_guarded replaced
	pdrrctl stop wan
	require_equal "$(tc qdisc show dev wan ingress)" ""
}

test_a_block_that_devices_share_is_refused()
{
	tc qdisc add dev wan ingress_block 7 clsact
	refuses 'block is shared' pdrrctl shape wan down 4mbit
	require_equal "$(tc filter show block 7; ip link show type ifb)" ""
}

test_the_redirect_holds_the_module_and_is_refused_without_it()
{
	[[ ${PDRR_GUEST-} ]] || skip "others may be using the module"
	ip link add ifb0 up type ifb
	pdrrctl redirect wan ifb0
	refuses 'in use|unavailable' rmmod sch_pdrr
	pdrrctl stop wan
	pause 1
	succeeds rmmod sch_pdrr
	refuses 'would skip the firewall' pdrrctl redirect wan ifb0
	require_equal "$(tc qdisc show dev wan ingress)" ""
}

run_cases "$@"
