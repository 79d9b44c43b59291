#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Kernel: uml
# "pdrrctl status"; and what bypasses the shaper, which "shape" must refuse or tell of.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/links.sh
source "$LIB/links.sh"

# The cases inherit it.  dsa_loop makes its switch there and nowhere else.
[[ ${1-} == --inside ]] || exec 7</proc/self/ns/net

shape()
{
	pdrrctl shape "$@" >/dev/null
}

# require_causes DEV EXPECTED: as "down:filter! up:switch", with "!" for those that are certain.
require_causes()
{
	require_equal "$({ pdrrctl -j status "$1" || :; } | jq -r '[.bypasses[] |
		"\(.direction):\(.cause)\(if .certain then "!" else "" end)"] | join(" ")')" "$2"
}

test_one_screen_says_that_it_works()
{
	local screen

	refuses 'no device is shaped' pdrrctl status
	refuses 'wan is not working.*up +not shaped' pdrrctl status wan
	refuses 'no device wann' pdrrctl status wann
	shape wan up 2mbit down 8mbit up: ack-filter
	start_traffic time=60 udp out: rate=2.2mbit in: reverse size=60-200 rate=300kbit
	pause 0.5
	screen=$(setpriv --reuid 65534 pdrrctl status)
	measure status pdrrctl -j status dev wan
	stop_traffic
	expect_match "$screen" '^wan is working.  up   2Mbit on wan: full, passing [12]'
	require_match "$screen" ' ack-filter.*down 8Mbit on ifb-wan: .*are fixed.*Only root'
	require_equal "$(awk 'length > 80 || NR > 12' <<<"$screen")" "" "what does not fit"
	require 'status.working && status.complete && status.down.options.bandwidth == 1e6'
	expect_near status.up.throughput 250000 3
	ip link set wan down
	refuses 'the link is down' pdrrctl status wan
}

test_it_names_the_follower()
{
	pdrrctl follow wan down 1mbit-4mbit >/dev/null &
	pause 1
	require_match "$(pdrrctl status wan)" "up +not shaped.*follow, process $!, sets"
	measure status pdrrctl -j status wan
	require "status.follower == $!"
}

test_it_finds_a_part_that_has_gone_and_a_firewall_that_is_skipped()
{
	local harm

	for harm in 'tc filter del dev wan ingress' 'tc qdisc del dev ifb-wan root' \
		'ip link set ifb-wan down' 'ip link del ifb-wan'; do
		shape wan down 8mbit
		$harm
		refuses 'not working.*FAULT.*shape it again' pdrrctl status
	done
	pdrrctl stop wan
	add_ifb router wan
	DEV=ifb0 use_qdisc pdrr 8mbit
	require_causes wan 'down:firewall!'
}

test_a_filter_that_takes_every_packet_is_refused()
{
	local filter before redirect='action mirred egress redirect dev ifb4wan'

	ip link add ifb4wan up type ifb
	tc qdisc add dev wan clsact
	# The first is that of sqm-scripts.
	for filter in "protocol all u32 match u32 0 0 flowid 1:1 $redirect" "matchall $redirect" \
		'protocol ip flower action pass' 'matchall action mirred egress mirror dev lan'; do
		# shellcheck disable=SC2086
		tc filter add dev wan ingress prio 10 $filter
		before=$(tc qdisc show)
		refuses 'cannot shape downloads.*tc filter del dev wan ingress prio 10' \
			pdrrctl shape wan up 2mbit down 8mbit
		require_equal "$(tc qdisc show | diff - <(echo "$before") || :)" "" changed
		tc filter del dev wan ingress prio 10
	done
	tc filter add dev wan egress matchall action mirred egress redirect dev lan
	refuses 'cannot shape uploads.*sends them to lan' pdrrctl shape wan up 2mbit
	tc filter add dev wan ingress prio 1 matchall action skbedit mark 1 continue
	tc filter add dev wan ingress prio 2 protocol ip u32 match ip dport 99 0xffff action drop
	require_equal "$(shape wan down 8mbit 2>&1)" "" "said of filters that take nothing past it"
	tc filter add dev wan ingress prio 3 protocol ip u32 match ip dport 98 0xffff action pass
	require_match "$(shape wan down 8mbit 2>&1)" 'warning.*other ingress filters'
	refuses 'an ifb receives none' pdrrctl shape ifb4wan down 1mbit
}

test_the_counters_show_what_passes_it()
{
	shape wan up 2mbit down 8mbit
	tc filter add dev wan ingress prio 1 protocol ip u32 match ip dport 99 0xffff action drop
	start_traffic time=60 udp reverse barred: port=99 rate=1mbit
	require_causes wan ''
	tc filter add dev wan ingress prio 2 protocol ip u32 match ip dport 99 0xffff action pass
	tc filter del dev wan ingress prio 1
	require_causes wan 'down:filter down:counters!'
	stop_traffic
}

# offload DEV...
offload()
{
	local IFS=,

	nft "flush ruleset; table inet fast {
		flowtable flows { hook ingress priority 0; devices = { $* }; }
		chain pass { type filter hook forward priority 0; meta l4proto tcp flow add @flows; }
	}"
}

test_flow_offload_beneath_the_device_is_refused()
{
	local kind

	for kind in vlan pppoe; do
		nft flush ruleset
		over $kind
		offload lan upper
		require_equal "$(shape upper up 2mbit down 4mbit 2>&1)" "" "$kind, on the device"
		offload lan wan
		require_causes upper 'up:flowtable down:flowtable!'
		refuses 'cannot shape downloads: flowtable flows forwards at wan' \
			timeout 10 pdrrctl follow upper down 1mbit-4mbit
		require_match "$(shape upper up 2mbit 2>&1)" 'warning.*uploads: flowtable'
		pdrrctl stop upper
	done
}

test_that_offload_does_pass_the_shaper()
{
	over vlan
	on receiver ip address add 192.168.3.2/24 dev upper
	route_over receiver 1 "$ROUTER_MAC"
	shape upper down 4mbit
	offload lan wan
	run_traffic time=1.5 warmup=0.5 bulk: tcp reverse rate=8mbit
	expect 'bulk.rate > 6'
}

test_a_bridge_is_told_of()
{
	needs bridge
	ip link add br0 up type bridge
	ip link set wan master br0
	require_equal "$(shape br0 down 2mbit 2>&1)" "" "with one port"
	ip link set lan master br0
	require_match "$(shape br0 down 2mbit 2>&1)" 'warning.*between its ports'
	offload wan
	refuses 'forwards at wan' pdrrctl shape br0 down 2mbit
}

first()
{
	nsenter --net=/proc/self/fd/7 "$@"
}

test_a_dsa_conduit_is_refused()
{
	[[ ${PDRR_GUEST-} ]] || skip "the switch would take this machine's eth0"
	first ip link add eth0 up type dummy
	defer first ip link del eth0
	needs dsa_loop_bdinfo
	needs dsa_loop
	defer rmmod dsa_loop
	first ip link show lan1 &>/dev/null || skip "dsa_loop has made no switch"
	refuses 'DSA conduit; shape one of its ports: lan1, lan2' \
		first pdrrctl shape eth0 up 2mbit down 8mbit
	succeeds first pdrrctl shape eth0 up 2mbit flowblind
	require_equal "$(first pdrrctl shape lan1 up 2mbit 2>&1 >/dev/null)" "" "said of a port"
	first ip link add br0 type bridge
	defer first ip link del br0
	first ip link set lan1 master br0
	require_match "$(first pdrrctl shape lan1 up 2mbit 2>&1)" 'warning.*switch chip'
}

run_cases "$@"
