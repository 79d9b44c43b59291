#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What is in progress keeps its rate, and takes no more than that from the others.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/links.sh
source "$LIB/links.sh"
# shellcheck source=selftests/lib/everyday.sh
source "$LIB/everyday.sh"

outlasts()
{
	outlast pdrr "$@"
	require 'stream.reordered == 0'
	expect 'stream.loss <= 1 && stream.p99 <= 20 && bulk.rate >= 30' "$*"
}

test_outlast()
{
	MORE=(time=6)
	outlasts
	expect 'pdrr.floor_flows == 1'
	expect_near 'pdrr.floor_rate * 8e-6' stream.wire_rate 3
	outlast pdrr admission watch
	require 'pdrr.floor_flows + pdrr.floor_rate == 0'
	expect 'stream.loss > 30'
}

# The stream has 4 of 10 Mbit/s when its share falls to 2.
late_rivals()
{
	use_qdisc pdrr 10mbit "$@"
	run_traffic time=3.5 warmup=2.5 stream: udp size=1250 rate=4mbit \
		bulk: udp flows=4 rate=3mbit start=1.5
	read_qdisc
}

test_floors_can_be_asked_for_and_switched_off()
{
	late_rivals admission off floors
	expect 'pdrr.floor_flows == 1 && stream.clean == 1'
	late_rivals nofloors
	require 'pdrr.floor_flows == 0'
	expect_near stream.wire_rate 2 10
}

long_outlast_in_other_modes_and_beside_other_hosts()
{
	outlasts admission drop
	outlasts dual-srchost
	MORE=(others: tcp flows=6 src=2-7 start=3)
	outlast pdrr dual-srchost
	expect 'stream.loss <= 1 && stream.p99 <= 20 && bulk.rate + others.rate >= 30'
}

# survives_swarm "WORD..." [OPTION...]: $REACHED is the loss that a case is known to have.
survives_swarm()
{
	swarm "$1" pdrr "${@:2}"
	require 'calls.reordered + video.reordered == 0'
	xfail 'calls.loss == 0 && video.loss == 0' "max(calls.loss, video.loss) <= ${REACHED-0}" \
		"seed $PDRR_SEED: $*"
}

test_swarm()
{
	survives_swarm 'flows=2000 rate=32kbit'
	survives_swarm 'flows=200 rate=320kbit'
	survives_swarm 'flows=20000 size=200 rate=1600bit'
	survives_swarm 'flows=2000 rate=32kbit src=9' dual-srchost
	expect 'bulk.rate >= 2 / 3 * 10' "host fairness is the remedy for the transfers"
}

# Each host holds so little that the video's may hold the most.
test_a_full_buffer_spares_a_host_that_holds_only_a_floor()
{
	PDRR_SEED=12 survives_swarm 'flows=6000 stagger=500us src=9-1000 rate=10666bit' dual-srchost
}

# If its flows earned floors, those would use up what other hosts make up, and end the video's.
test_a_swarm_that_overflows_the_buffer_earns_no_floors()
{
	REACHED=0.3 SWARM_TIME=16 PDRR_SEED=13 survives_swarm \
		'flows=6000 stagger=500us src=9-1000 rate=10666bit' dual-srchost
}

# Each seed draws a swarm of 64 Mbit/s, or one of TCP.
long_swarms_over_many_seeds()
{
	local counts=(20 60 200 600 2000 6000 20000) spreads=(0 0 1000000 3000000)
	local hosts=(1 9 9-1000) modes=(flows dual-srchost) flows words

	for PDRR_SEED in {1..28}; do
		RANDOM=$PDRR_SEED
		flows=${counts[PDRR_SEED % 7]}
		words="flows=$flows stagger=$((spreads[RANDOM % 4] / flows))us src=${hosts[RANDOM % 3]}"
		if ((flows <= 2000 && RANDOM % 4 == 0)); then
			words+=" tcp"
		else
			words+=" rate=$((64000000 / flows))bit"
		fi
		survives_swarm "$words" "${modes[RANDOM % 2]}"
	done
}

# The fair rate falls to two thirds of the call's.
test_a_call_keeps_its_rate_on_a_slow_link_that_becomes_crowded()
{
	play 1mbit "time=12 warmup=2" pdrr -- bulk: tcp flows=18 start=2 "${CALL[@]}"
	expect 'call.loss == 0 && call.p99 <= 30 && bulk.rate >= 0.8'
}

test_seeding()
{
	seeding cake
	keep cake
	seeding pdrr
	expect 'later.rate >= 0.8 * cake.later.rate'
	expect 'requests.completed == 6 && requests.fct <= 1.25 * cake.requests.fct'
}

# beside_seeders KBIT KIND: two hosts' peers want 110% of the link, and a third uploads.
# Then a fourth starts a call, and a fifth a video of a tenth of the link.
beside_seeders()
{
	local peers=(udp flows=30 size=1400 poisson "rate=$(($1 * 55 / 3))bit")

	play "${1}kbit" "time=24 warmup=6" "$2" dual-srchost -- one: "${peers[@]}" src=1 \
		two: "${peers[@]}" src=2 bulk: tcp flows=2 start=3 src=3 "${CALL[@]}" start=6 src=4 \
		video: udp size=1000 "rate=$(($1 / 10))kbit" start=6 src=5
}

# late_hosts KBIT...
late_hosts()
{
	local rate

	for rate; do
		beside_seeders "$rate" cake
		keep cake
		beside_seeders "$rate" pdrr
		expect "call.loss + video.loss <= 1" "seed $PDRR_SEED, $rate kbit/s"
		expect 'bulk.rate >= 0.8 * cake.bulk.rate' "seed $PDRR_SEED, $rate kbit/s"
	done
}

test_hosts_that_fill_the_link_shut_no_other_host_out()
{
	late_hosts 1600 10000
}

long_late_hosts_on_other_links()
{
	for PDRR_SEED in 2 3 4; do
		late_hosts 1000 2500 4000 6000 20000
	done
}

# One host's 13 streams hold all the floors that there is room for.
test_other_hosts_keep_two_thirds_of_an_equal_share()
{
	local hosts

	for hosts in 1 4 20; do
		play 20mbit "time=6 warmup=4 size=1250" pdrr dual-srchost -- \
			first: udp flows=13 rate=1mbit stagger=10ms \
			later: udp start=2 "flows=$hosts" "src=2-$((hosts + 1))" "rate=$((20000 / hosts))kbit"
		expect "later.min_rate * 1264 / 1250 >= 0.98 * 2 / 3 * 20 / ($hosts + 1)" "$hosts others"
		expect "first.clean >= int(20 / 3 / 1.02)" "a third of the link's floors hold"
	done
}

# farm WORD...: these come first, and four downloads from another host at second 4.
farm()
{
	play 20mbit "time=10 warmup=6" pdrr -- first: "$@" later: tcp flows=4 start=4 src=2
	M[wire]=$(calc 'later.rate * 1514 / 1448')
}

test_a_floor_cannot_be_farmed()
{
	farm tcp flows=3 cc=bbr
	expect_near 'first.rate / 3' 'later.rate / 4' 10 BBR
	farm udp rate=18mbit
	expect 'wire >= 0.97 * 16' "one paced flow"
	farm udp flows=40 rate=500kbit
	expect 'pdrr.floor_rate <= 0.7 * 2500000'
	expect_near wire '(20 - pdrr.floor_rate * 8e-6) * 4 / (44 - pdrr.floor_flows)' 10 \
		"many paced flows"
}

# It runs at its share among four others, and then tries for more.
test_a_well_timed_sender_gets_no_more_than_its_share()
{
	local more

	for more in 4300 4800; do
		play 20mbit "time=12 warmup=6" pdrr -- rivals: udp flows=4 rate=5mbit \
			before: udp rate=3900kbit sport=5000 port=5000 stop=3 \
			timed: udp "rate=${more}kbit" sport=5000 port=5000 start=3
		expect 'timed.rate <= 1.02 * rivals.rate / 4' "$more kbit/s"
	done
}

# held VIA WORD...: a download that is under its share for a while, and then four more.
held()
{
	play 40mbit "time=12 warmup=8 lazy" pdrr -- held: "$@" later: "$1" flows=4 start=5
}

test_a_transfer_earns_no_floor()
{
	local via

	for via in tcp quic; do
		MORE=(early: "$via" flows=2 stop=3)
		held $via
		expect 'held.rate <= 1.15 * later.rate / 4' "$via, held by its window"
		MORE=()
		# Until it has been delayed, such a flow cannot be told from a stream.
		held $via window=45000
		xfail 'held.rate <= 1.15 * later.rate / 4' 'held.rate <= 16.5' "$via, held by its receiver"
	done
}

# The codec sends a quarter of its rate for two seconds, while downloads press on it.
test_a_floor_comes_back_with_its_codec()
{
	local frames=(udp size=1200 sport=5000 port=5000)

	play 20mbit "time=9 warmup=5" pdrr -- bulk: tcp flows=8 start=2 \
		before: "${frames[@]}" burst=12 pps=720 stop=3 \
		dip: "${frames[@]}" burst=3 pps=180 start=3 stop=5 \
		after: "${frames[@]}" burst=11 pps=660 start=5
	expect 'after.loss == 0 && after.p99 <= 20'
}

test_what_is_small_does_not_depend_on_the_quantum_or_the_mtu()
{
	local words

	ip link set wan mtu 9000
	for words in 'quantum 300' ''; do
		# shellcheck disable=SC2086
		play 20mbit "time=5 warmup=3" pdrr $words -- bulk: tcp flows=8 start=2 "${CALL[@]}" \
			video: tcp fps=30 rate=6mbit
		expect 'video.rate >= 5.8 && call.p99 <= 1.3' "$words"
	done
}

long_a_floor_cannot_be_farmed_by_cubic_or_by_growing()
{
	MORE=(time=30)
	set_rtt 80
	farm tcp flows=3
	expect 'later.rate / 4 >= 0.85 * first.rate / 3' CUBIC
	farm udp rate=8mbit sport=5000 stop=4 more: udp rate=16mbit sport=5000 start=4
	expect 'wire >= 0.95 * 16' "a flow that doubles its rate"
}

# keeps_protection COMMAND...: it comes at second 3, among 13 streams and 24 later ones.
keeps_protection()
{
	start_traffic time=5 warmup=2.5 size=1250 rate=1mbit first: udp flows=13 stagger=10ms \
		later: udp flows=24 start=1.5
	pause 3
	"$@"
	wait_traffic
	expect 'first.loss <= 1' "$*"
}

there_and_back()
{
	tc class add dev wan parent 1: classid 1:1 pdrr dscp 0
	pause 0.3
	tc class change dev wan classid 1:1 pdrr dscp none
}

test_no_command_costs_a_flow_its_protection()
{
	local change=(tc qdisc change dev wan root pdrr)

	use_qdisc pdrr 20mbit
	keeps_protection tc qdisc add dev wan clsact
	use_qdisc pdrr 20mbit
	keeps_protection "${change[@]}" preset diffserv
	read_qdisc
	expect 'pdrr.protected_flows == 13 + 24' "a flow that has moved counts once"
	keeps_protection "${change[@]}" preset none
	use_qdisc pdrr 20mbit
	keeps_protection there_and_back
}

long_nor_do_these_commands()
{
	local command

	while read -ra command; do
		use_qdisc pdrr 20mbit
		keeps_protection "${command[@]}"
	done <<-END
		ip link set wan txqueuelen 500
		tc qdisc replace dev wan root handle 1: pdrr bandwidth 21mbit
		tc qdisc change dev wan root pdrr dual-srchost admission drop quantum 600
		tc class add dev wan parent 1: classid 1:1 pdrr dscp 0
	END
}

test_stale()
{
	use_qdisc 'pdrr admission drop' 2mbit
	run_traffic time=2 bulk: tcp flows=4
	read_qdisc dev wan parent 1:1
	expect_near pdrr.capacity 250000 10
	pause 1
	tc class change dev wan parent 1: classid 1:1 htb rate 100mbit quantum 1514
	run_traffic time=2 calls: udp flows=60 size=200 pps=50 stagger=10ms
	expect 'calls.clean == 60'
}

test_the_statistics_say_why_a_new_flow_would_be_held_back()
{
	local why words

	while read -r why words; do
		use_qdisc pdrr 10mbit admission drop min_fair_rate 20%
		sample 1 1.4
		# shellcheck disable=SC2086
		run_traffic time=1.5 $words probe: udp fresh size=100 pps=20 start=1
		if [[ $why == none ]]; then
			expect 'min.admitting == 1 && probe.loss == 0'
		else
			expect "max.admitting == 0 && min.shut_by_$why == 1" "$why"
			# The probes are not of the flood's kind, so they wait apart from it.
			[[ $why == new_flows ]] && M[lost]=0 || M[lost]=100
			expect 'probe.loss == lost' "$why"
		fi
	done <<-END
		none calls: udp flows=4 size=200 pps=50
		load streams: udp flows=16 size=1000 rate=500kbit stagger=20ms
		fair_rate bulk: tcp flows=12
		new_flows flood: udp fresh size=1000 rate=20mbit start=0.3 bulk: udp rate=10mbit
	END
}

run_cases "$@"
