#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Flows stay apart, and marks work, behind tags and inside tunnels.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/links.sh
source "$LIB/links.sh"

# check_flows WHAT [TRAFFIC-WORD...]: nine flows on the 3 Mbit/s of a new qdisc.  One
# sends four times as much as the next seven, and gets no more; one is a call.
check_flows()
{
	run_traffic time=0.9 warmup=0.3 drain=50ms size=1000 "${@:2}" \
		greedy: udp rate=2mbit modest: udp flows=7 rate=500kbit \
		call: udp size=200 pps=50
	read_qdisc
	expect_near greedy.rate "modest.rate / 7" 10 "$1"
	expect "call.loss == 0 && call.max < 8 && pdrr.protected_flows == 9" "$1"
}

# check_link WHAT [TRAFFIC-WORD...]: the same, and AF11 picks its class, is washed,
# and leaves room for CE.
check_link()
{
	use_qdisc pdrr 3mbit wash
	tc class add dev "${DEV:-wan}" parent 1: classid 1:1 pdrr dscp af11
	check_flows "$@" tos=40 ecn
	read_classes
	require "c1.packets > 0 && c1.packets + c1.qlen >= packets" "$1"
	require "call.tos < 4 && modest.tos < 4" "$1"
	expect "modest.ce > 0" "$1"
}

# check_tunnel KIND [TRAFFIC-WORD...]
check_tunnel()
{
	over "$1"
	use_qdisc pdrr 3mbit aqm none
	check_flows "$@" socket
}

test_tags_in_the_frame_hide_nothing()
{
	settle
	check_link "one tag" encap=vlan
	check_link "two tags" encap=qinq ipv6
}

test_batman_adv_hides_nothing()
{
	settle
	check_link batman-adv encap=batman
}

long_plain_and_labelled_packets_are_treated_alike()
{
	settle
	check_link plain
	check_link MPLS encap=mpls
}

long_tags_from_vlan_devices_hide_nothing()
{
	local kind offload

	for kind in vlan qinq; do
		for offload in on off; do
			ethtool -K wan tx-vlan-offload "$offload" tx-vlan-stag-hw-insert "$offload"
			over "$kind"
			check_link "$kind, offload $offload" socket
		done
	done
}

# Received frames have their outer tag beside them, and the network header on the next.
long_tags_and_pppoe_hide_nothing_on_an_ifb()
{
	local kind

	set_rtt 0
	add_ifb router wan
	for kind in vlan qinq pppoe; do
		over "$kind"
		route_over receiver 1 "$([[ $kind == pppoe ]] || echo "$ROUTER_MAC")"
		DEV=ifb0 check_link "$kind" socket reverse
	done
}

long_nine_flows_in_a_pppoe_link_are_nine_on_each_device()
{
	over pppoe
	check_link "on the Ethernet device" socket
	tc qdisc del dev wan root
	DEV=upper check_link "on the PPP device" socket ipv6
}

long_flows_stay_apart_on_a_device_with_no_link_header()
{
	over tun
	DEV=upper check_link tun socket
}

test_flows_stay_apart_inside_vxlan()
{
	check_tunnel vxlan
}

test_a_tunnels_dscp_counts_for_frames_that_are_not_ip()
{
	settle
	use_qdisc pdrr 3mbit
	tc class add dev wan parent 1: classid 1:1 pdrr dscp cs6
	ip link add tunnel up type vxlan id 1 remote 192.168.2.2 dstport 4789 tos 0xc0
	ip address add 192.168.9.1/24 dev tunnel
	# Nobody answers, so only ARP is sent.
	ping -qc1 -W0.1 192.168.9.2 >/dev/null || true
	ip link del tunnel
	read_qdisc
	read_classes
	require 'packets > 0 && c1.packets == packets'
}

long_flows_stay_apart_inside_ip_and_gre_tunnels()
{
	check_tunnel ipip
	check_tunnel sit ipv6
	check_tunnel gre
	check_tunnel gretap ipv6
}

long_flows_stay_apart_behind_an_ipv6_extension_header()
{
	check_tunnel ip6tnl ipv6
}

long_a_call_inside_wireguard_keeps_its_priority()
{
	over wireguard
	run_traffic time=0.1 handshake: udp socket size=100 pps=20
	use_qdisc pdrr 3mbit aqm none
	check_flows wireguard socket
}

# protect SPI HOST: what goes to that host gets a security association of its own.
protect()
{
	local ends='src 192.168.2.1 dst 192.168.2.2 proto esp' selector="dst 10.2.0.$2"
	local state="xfrm state add $ends spi $1 reqid $1 mode tunnel enc cipher_null \"\""

	ip -batch - <<-END
		$state
		xfrm policy add $selector dir out tmpl $ends reqid $1 mode tunnel
	END
	on receiver ip -batch - <<-END
		$state
		xfrm policy add $selector dir in tmpl $ends reqid $1 mode tunnel
	END
}

long_each_esp_association_is_a_flow()
{
	needs esp4 xfrm_user authenc echainiv
	protect 257 1
	protect 258 2
	settle
	use_qdisc pdrr 3mbit
	run_traffic time=0.8 drain=50ms socket bulk: udp flows=4 size=1000 rate=1mbit dst=1 \
		call: udp size=200 pps=50 dst=2
	read_qdisc
	require "pdrr.protected_flows == 2"
	expect "bulk.max > 20 && call.loss == 0 && call.max < 8"
}

# TCP draws a new hash at each timeout.
long_tcp_that_changes_its_hash_stays_one_flow()
{
	settle
	use_qdisc pdrr 3mbit
	start_traffic time=1.8 bulk: tcp inject
	pause 0.4
	on receiver tc qdisc change dev eth0 root netem loss 100%
	pause 0.7
	on receiver tc qdisc change dev eth0 root netem delay 20ms loss 0%
	wait_traffic
	read_qdisc
	M[rehashes]=$(awk '$1 == "TcpExt:" && !column {
		for (column = NF; $column != "TcpTimeoutRehash"; column--);
		next
	} $1 == "TcpExt:" { print $column }' /proc/net/netstat)
	expect "rehashes > 0"
	require "pdrr.admitted_flows == 1"
}

# Each of these is cut at every length, and then has each byte set to ff in turn.
damaged_frames()
{
	local ip4='45020040 00004000 40@0000 0a010001 0a020001' udp='2710 1389 0020 0000' ip6

	printf -v ip6 '60200000 00200040 fd%030d fd%030d' 1 2
	printf "$FRAME%s\n" \
		"0800 ${ip4/@/2f} 20000800 00000007 ${ip4/@/11} $udp" \
		"88a8 00c8 8100 0064 8864 11000001 0030 0021 ${ip4/@/06} $udp" \
		"86dd $ip6 2c000104 00000000 11000001 00000001 $udp" \
		"8847 00064040 00065140 ${ip4/@/11} ${udp/1389/12b5} 08000000 00000700" |
	tr -d ' ' | awk '{
		for (i = 36; i <= length($0); i += 2) {
			print substr($0, 1, i)
			print substr($0, 1, i - 2) "ff" substr($0, i + 1)
		}
	}'
}

test_damaged_headers_are_carried_as_ordinary_traffic()
{
	damaged_frames >"$TMP/sent"
	settle
	use_qdisc pdrr 2mbit dual-srchost nat pppoe-ptm top_flows 16
	frames 500 router/wan router/wan <"$TMP/sent" | cut -d' ' -f4 >"$TMP/seen"
	read_qdisc
	require "packets == $(wc -l <"$TMP/sent") && packets > 300 && drops == 0"
	succeeds cmp <(sort "$TMP/sent") <(sort "$TMP/seen")
}

# The size of a packet tells its code point, and so the bytes of a class its packets.
all_tos_values()
{
	awk -v washed="$1" 'BEGIN {
		for (i = 0; i < 512; i++)
			print i % 2 ? 4 : 6, int(i / 2) % (washed ? 4 : 256), 50 + int(i / 8)
	}' | udp_frames
}

# seen_by DEVICE: as the frames tool's input, in order of size.
seen_by()
{
	awk -v dev="router/$1" '$1 == dev {
		print substr($4, 1, substr($4, 25, 4) == "0800" ? 84 : 124), $3
	}' "$TMP/seen" | sort
}

long_wash_comes_after_the_class_and_spares_ecn_checksums_and_captures()
{
	local dscp

	add_ifb router wan
	settle
	DEV=ifb0 use_qdisc pdrr 100mbit wash
	for dscp in {0..63}; do
		echo "class add dev ifb0 parent 1: classid 1:$((100 + dscp)) pdrr dscp $dscp"
	done | tc -batch -
	set_rtt 0
	all_tos_values 0 | sort >"$TMP/sent"
	frames 200 receiver/eth0 router/wan router/ifb0 <"$TMP/sent" >"$TMP/seen"

	succeeds cmp "$TMP/sent" <(seen_by wan)
	succeeds cmp <(all_tos_values 1 | sort) <(seen_by ifb0)
	M[right]=$(tc -s class show dev ifb0 | grep -E '^(class| Sent)' | awk '
		$1 == "class" { dscp = substr($3, 3) - 100 }
		$1 == "Sent" && $2 == 8 * (64 + dscp) && $4 == 8 { right++ }
		END { print right + 0 }')
	require "right == 64" "classes with their own eight packets"
}

run_cases "$@"
