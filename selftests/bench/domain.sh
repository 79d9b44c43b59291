#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Contracts in a DiffServ domain: an edge meters and remarks, a core is the bottleneck.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/scenarios.sh
source "$TOP/selftests/scenarios.sh"
# shellcheck source=selftests/lib/customers.sh
source "$TOP/selftests/lib/customers.sh"

# The published simulations have packets of this size.
MTU=9188
LENGTH=15
# On an ifb, so that the sources see a drop as a loss and not as a full device.
EDGE=ifb0

make_domain()
{
	on sender ip link set eth0 mtu $MTU
	on receiver ip link set eth0 mtu $MTU
	ip -batch - <<-END
		link set lan mtu $MTU
		link set wan mtu $MTU
		link add $EDGE up mtu $MTU type ifb
	END
	tc qdisc add dev lan ingress
	tc filter add dev lan ingress matchall action mirred egress redirect dev $EDGE
}

# edge METER...
edge()
{
	local rate classes=()

	DEV=$EDGE use_qdisc pdrr 1gbit capacity 33mbit split-gso aqm none admission off
	for rate in "${CONTRACTS[@]}"; do
		classes+=("cir ${rate}mbit remark af1 meter $*")
	done
	DEV=$EDGE add_customers "${classes[@]}"
}

core_rio()
{
	use_qdisc pdrr 33mbit flowblind aqm rio limit 200 \
		curve 1 min $((40 * MTU)) max $((70 * MTU)) probability 0.02 \
		curve 3 min $((10 * MTU)) max $((40 * MTU)) probability 0.2
}

core_dual()
{
	use_qdisc pdrr 33mbit flowblind aqm none
	tc class add dev wan parent 1: classid 1:1 pdrr dscp af11 weight 20 limit 20
	tc class add dev wan parent 1: classid 1:2 pdrr dscp af13 weight 13 limit 10
}

# run_domain A..E CORE METER...: gives jain, relative_jain, kept and green_error.
run_domain()
{
	local host

	contract_terms "$1"
	set_rtt "${RTTS[@]}"
	edge "${@:3}"
	"core_$2"
	run_traffic time=$LENGTH warmup=3 drain=0 sources: tcp cc=reno flows=8 src=1-8 each
	read_classes $EDGE
	for host in {1..8}; do
		echo "${CONTRACTS[host - 1]} ${M[sources.$host.rate]} ${M[c1$host.green_bytes]}"
	done | awk -v mtu=$MTU -v seconds=$LENGTH '{
		excess = $2 * (mtu + 14) / (mtu - 52) - $1
		sum += excess; squares += excess * excess
		shares += excess / $1; share_squares += excess * excess / $1 / $1
		if (NR == 1 || excess / $1 < least)
			least = excess / $1
		error = $3 * 8e-4 / seconds / $1 - 100
		if (error * error > worst * worst)
			worst = error
	} END {
		print "jain=" sum * sum / NR / squares
		print "relative_jain=" shares * shares / NR / share_squares
		print "kept=" 1 + least
		print "green_error=" worst + 0
	}' >"$TMP/new"
	replace_set indices
}

# scheme TITLE "PUBLISHED..." INDEX CORE METER...: one row of each table.
scheme()
{
	local terms published i=0 row="| $1 |" profile="| $1 |"

	read -ra published <<<"$2"
	for terms in A B C D E; do
		run_domain "$terms" "${@:4}"
		row+=" $(calc "$3" %.3f) (${published[i++]-${published[0]}}) |"
		profile+=" $(calc kept %.2f), $(calc green_error %+.1f)% |"
		[[ $5 != cb ]] || expect "abs(green_error) <= 1" "$1, $terms"
	done
	note "$row $profile"
	echo "$row" >>"$OUT/domain.md"
	echo "$profile" >>"$OUT/domain_profile.md"
}

bench_contracts_a_to_e()
{
	printf '%s\n' "| Scheme | A | B | C | D | E |" "|---|---|---|---|---|---|" |
		tee "$OUT/domain_profile.md" >"$OUT/domain.md"
	make_domain
	scheme "tsw + RIO" "0.582 0.807 0.631 0.489 0.562" jain rio tsw
	scheme "lb + RIO" "0.853 0.687 0.740 0.817 0.832" jain rio lb
	scheme "cb + RIO" "0.854 0.855 0.781 0.708 0.836" jain rio cb
	scheme "cb + dual queueing" "0.999 0.971 0.971 0.879 0.952" jain dual cb
	scheme "cb, cbm + RIO" "~0.95" jain rio cb exceed cbm cbm_rtt 50ms
	scheme "cb, peter + RIO" ">0.8" relative_jain rio cb exceed peter
}

run_cases "$@"
