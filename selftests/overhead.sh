#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What a packet costs on the wire: link presets, size tables and kinds of device.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/links.sh
source "$LIB/links.sh"

# The words, and what tc-cake(8) says of them: overhead, minimum size and framing.
PRESETS='raw			14 0 noatm
	conservative		48 0 atm
	ethernet		38 84 noatm
	ethernet,ether-vlan	42 84 noatm
	docsis			18 64 noatm
	pppoe-ptm		30 0 ptm
	bridged-ptm		22 0 ptm
	pppoa-vcmux		10 0 atm
	pppoa-llc		14 0 atm
	pppoe-vcmux		32 0 atm
	pppoe-llcsnap		40 0 atm
	bridged-vcmux		24 0 atm
	bridged-llcsnap		32 0 atm
	ipoa-vcmux		8 0 atm
	ipoa-llcsnap		16 0 atm
	overhead,-10,mpu,50	-10 50 noatm'

# Bytes a second: so slow that a byte takes longer than a timer may be late.
SLOW=$((PDRR_TIMING ? 8000 : 800000))

# make_burst SIZE...: these IP packets, with four before them and one after.
make_burst()
{
	SIZES=$#
	printf '4 0 %d\n' 200 200 200 200 "$@" 200 | udp_frames >"$TMP/burst"
}

send_burst()
{
	frames 0 router/wan receiver/eth0 <"$TMP/burst" >"$TMP/$1"
}

# judge_spacing WHAT OVERHEAD MPU FRAMING FILE...
judge_spacing()
{
	(cd "$TMP" && awk -v rate="$SLOW" -v overhead="$2" -v mpu="$3" -v framing="$4" \
		-f "$LIB/spacing.awk" "${@:5}" >new)
	replace_set spacing
	expect "sizes == $SIZES && bytes_off < 0.5" "$1, beside the formula"
}

check_presets()
{
	local preset overhead mpu framing words

	settle
	make_burst "$@"
	while read -r preset overhead mpu framing; do
		IFS=, read -ra words <<<"$preset"
		use_qdisc pdrr "$((SLOW * 8))bit" aqm none "${words[@]}"
		send_burst pdrr
		use_qdisc new_cake "$((SLOW * 8))bit" interplanetary "${words[@]}"
		send_burst cake
		judge_spacing "${words[*]}" "$overhead" "$mpu" "$framing" pdrr cake
		expect "compared == $SIZES && percent_off <= 1" "${words[*]}, beside cake"
	done <<<"$PRESETS"
}

test_a_preset_of_each_framing_matches_its_formula_and_cake()
{
	PRESETS=$(grep -E 'docsis|pppoe-(ptm|vcmux)' <<<"$PRESETS")
	check_presets {40..200..7} {300..1500..200}
}

long_each_link_preset_matches_its_formula_and_cake()
{
	check_presets {40..200} {213..1500..13}
}

long_a_size_table_is_charged_once()
{
	local qdisc=(tc qdisc replace dev wan root stab overhead 16 pdrr)

	settle
	make_burst {40..200..7}
	"${qdisc[@]}" bandwidth "$((SLOW * 8))bit" aqm none
	send_burst pdrr
	judge_spacing "stab alone" 30 0 noatm pdrr
	"${qdisc[@]}" overhead 30
	send_burst pdrr
	judge_spacing "stab and overhead" 30 0 noatm pdrr
}

# check_packet_rate WHAT DEV [TRAFFIC-WORD...]
check_packet_rate()
{
	DEV=$2 use_qdisc pdrr 1mbit overhead 30
	run_traffic time=0.7 warmup=0.1 drain=50ms small: udp size=100 pps=1050 "${@:3}"
	expect_near small.pps 961.5 0.5 "$1"
	tc qdisc del dev "$2" root
}

long_overhead_is_the_same_on_every_kind_of_device()
{
	check_packet_rate veth wan
	check_packet_rate "a tag in the frame" wan encap=vlan
	over vlan
	check_packet_rate "a VLAN device" upper
	check_packet_rate "beneath a VLAN device" wan
	over tun
	check_packet_rate tun upper rxdev=upper
	add_ifb router lan
	check_packet_rate ifb ifb0 rxdev=upper
}

# On pppoe-vcmux an IP packet of 65 bytes takes three cells, and one of 928 twenty.
test_rounds_gauges_and_meters_use_the_length_on_the_wire()
{
	use_qdisc pdrr 1mbit pppoe-vcmux meter tb cir 100kbit
	start_traffic time=2.3 warmup=0.4 small: udp size=65 pps=500 large: udp size=928 pps=80
	# A reading takes 0.9 s on so slow a link, and the first has the flows' savings in it.
	sample 1.9 2.1 0.2
	wait_traffic
	expect_near "small.pps * 159" "large.pps * 1060" 3 "the round"
	expect_near mean.fair_rate 62500 5 "the fair rate"

	use_qdisc pdrr 1mbit pppoe-vcmux meter tb cir 100kbit
	run_traffic time=0.5 call: udp size=65 pps=100
	read_qdisc
	require "pdrr.green_bytes + pdrr.yellow_bytes + pdrr.red_bytes == 159 * call.sent"
	expect "pdrr.priority_bytes == 159 * call.sent"
}

# The upper device hears of it while the lower one's lock is held.
test_the_quantum_follows_an_mtu_that_a_lower_device_imposes()
{
	needs macvlan
	ip -batch - <<-END
		link add lower up type dummy
		link add upper up link lower type macvlan
	END
	tc qdisc add dev upper root pdrr overhead 30
	ip link set lower mtu 1300
	read_qdisc dev upper root
	require "pdrr.quantum == 1330"
}

long_the_slowest_link_carries_full_size_packets()
{
	settle
	use_qdisc pdrr 8kbit
	start_traffic time=7 drain=2 bulk: udp flows=2 size=1500 pps=1 packets=2 inphase
	sample 1 5 2
	wait_traffic
	read_qdisc
	require "bulk.received == 4 && drops == 0 && qlen == 0"
	expect_near bulk.max "3 * 1514 - 1000" 2 "the last packet's wait"
	require "max.fair_rate <= 1000 && max.priority_load <= 1 && min.capacity == 1000"
}

run_cases "$@"
