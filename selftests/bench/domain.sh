#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Contracts in a DiffServ domain: an edge meters and remarks, a core is the bottleneck.
# The experiments are those of Cano's thesis.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/scenarios.sh
source "$LIB/scenarios.sh"
# shellcheck source=selftests/lib/customers.sh
source "$LIB/customers.sh"

LINK_MBIT=33
LENGTH=30
# On an ifb, so that the sources see a drop as a loss and not as a full device.
EDGE=ifb0
AF13=56

make_edge()
{
	ip link add $EDGE up type ifb
	tc qdisc add dev lan ingress
	tc filter add dev lan ingress matchall action mirred egress redirect dev $EDGE
}

# Most of the published simulations have packets of 9188 bytes.
use_mtu()
{
	[[ ${MTU-} ]] || make_edge
	MTU=$1
	on sender ip link set eth0 mtu "$MTU"
	on receiver ip link set eth0 mtu "$MTU"
	printf "link set %s mtu $MTU\n" lan wan $EDGE | ip -batch -
}

# use_tcp linux | thesis: the latter has no SACK, and a window of at most the path's product.
use_tcp()
{
	local host window sack=1

	[[ $1 == linux ]] || sack=0
	on sender sh -c "echo $sack >/proc/sys/net/ipv4/tcp_sack"
	for host in {1..8}; do
		window=$((sack ? 0 : LINK_MBIT * 125 * ${RTTS[host - 1]-${RTTS[0]}}))
		echo "route replace 10.1.0.$host via 192.168.2.1 window $window"
	done | on receiver ip -batch -
}

# edge METER...: a source with a contract of 0 is best effort, and stays red.  tsw gets
# the thesis's beta, and cbm the source's own round trip unless another is given.
edge()
{
	local host rate words classes=()

	DEV=$EDGE use_qdisc pdrr 1gbit capacity ${LINK_MBIT}mbit split-gso aqm none admission off
	for host in {1..8}; do
		rate=${CONTRACTS[host - 1]} words="cir ${rate}mbit remark af1 meter $*"
		case $rate,$* in
		0,*)		words= ;;
		[12]*,tsw)	words+=" tsw_beta 2" ;;
		*,tsw)		words+=" tsw_beta 1.75" ;;
		*cbm)		words+=" cbm_rtt ${RTTS[host - 1]-${RTTS[0]}}ms" ;;
		esac
		classes+=("$words")
	done
	DEV=$EDGE add_customers "${classes[@]}"
}

core_rio()
{
	use_qdisc pdrr ${LINK_MBIT}mbit flowblind aqm rio limit 200 \
		curve 1 min $((40 * MTU)) max $((70 * MTU)) probability 0.02 \
		curve 3 min $((10 * MTU)) max $((40 * MTU)) probability 0.2
}

core_dual()
{
	use_qdisc pdrr ${LINK_MBIT}mbit flowblind aqm none
	tc class add dev wan parent 1: classid 1:1 pdrr dscp af11 weight 20 limit 20
	tc class add dev wan parent 1: classid 1:2 pdrr dscp af13 weight 13 limit 10
}

# domain CORE METER...: one run with CONTRACTS, RTTS and TCP.  Gives what judge_excess
# does, the largest error of a green rate, and the meters' per cent of all drops.
domain()
{
	local host

	set_rtt "${RTTS[@]}"
	use_tcp "${TCP:-linux}"
	edge "${@:2}"
	"core_$1"
	run_traffic time=$LENGTH warmup=5 drain=0 lazy \
		sources: tcp cc=reno tos=$AF13 flows=8 src=1-8 each
	judge_excess "$MTU"
	read_qdisc
	read_classes $EDGE
	for host in {1..8}; do
		echo "${CONTRACTS[host - 1]} ${M[c1$host.green_bytes]-0} ${M[c1$host.drop_meter]-0}"
	done | awk -v seconds=$LENGTH -v core="${M[drops]}" '$1 {
		error = $2 * 8e-4 / seconds / $1 - 100
		if (error * error > worst * worst)
			worst = error
		drops += $3
	} END {
		print "green_error=" worst + 0
		print "meter_drops=" 100 * drops / (drops + core + !drops)
	}' >"$TMP/new"
	replace_set edge
}

# scheme TITLE "PUBLISHED..." INDEX CORE METER...: scenarios A to E, for two tables.
scheme()
{
	local terms published indices=() least=1000 kept error=-1 green

	read -ra published <<<"$2"
	for terms in A B C D E; do
		contract_terms $terms
		over_seeds domain "${@:4}"
		indices+=("$(spread "excess.$3" %.2f)")
		if (($(calc "median.excess.kept < $least"))); then
			least=${M[median.excess.kept]} kept="$(spread excess.kept %.2f) in $terms"
		fi
		if (($(calc "abs(median.green_error) > $error"))); then
			error=${M[median.green_error]#-}
			green="$(spread green_error %+.1f %) in $terms"
		fi
	done
	TABLE=$OUT/domain.md row "$1" "${indices[@]}"
	TABLE=$OUT/domain.md row "*published*" "${published[@]}"
	TABLE=$OUT/domain_profile.md row "$1" "$kept" "$green"
	[[ $4,$5 != rio,cb ]] || expect "$error <= 1" "$1"
	[[ $5 != lb ]] || expect "$least >= 1" "$1"
}

bench_contracts_a_to_e()
{
	table domain Scheme A B C D E
	table domain_profile Scheme "Least rate / contract" "Largest error of a green rate"
	use_mtu 9188
	scheme "\`tsw\`, RIO" "0.58 0.81 0.63 0.49 0.56" jain rio tsw
	scheme "\`lb\`, RIO" "0.85 0.69 0.74 0.82 0.83" jain rio lb
	scheme "\`cb\`, RIO" "0.85 0.86 0.78 0.71 0.84" jain rio cb
	scheme "\`cb\`, dual queueing" "1.00 0.97 0.97 0.88 0.95" jain dual cb
	use_mtu 1500
	scheme "The same, 1500 bytes" "0.99 0.90 0.64 0.40 0.86" jain dual cb
}

# mean_of_five METER...: gives five.jain and five.meter_drops.
mean_of_five()
{
	local terms jain=0 drops=0

	for terms in A B C D E; do
		contract_terms $terms
		domain rio "$@"
		jain+="+${M[excess.jain]}" drops+="+${M[meter_drops]}"
	done
	printf 'five.jain=%s\nfive.meter_drops=%s\n' "$(calc "($jain) / 5")" \
		"$(calc "($drops) / 5")" >"$TMP/new"
	replace_set five
}

# cbm_row MTU TCP TITLE
cbm_row()
{
	local cells=() TCP=$2 PDRR_SEEDS=3

	use_mtu "$1"
	over_seeds mean_of_five cb
	cells+=("$(spread five.jain %.2f)")
	over_seeds mean_of_five cb exceed cbm cbm_rtt 50ms
	cells+=("$(spread five.jain %.2f)")
	over_seeds mean_of_five cb exceed cbm
	row "$1" "$3" "${cells[@]}" "$(spread five.jain %.2f)" "$(spread five.meter_drops %.0f %)"
}

bench_when_cbm_acts()
{
	table cbm Bytes Reno "No \`cbm\`" "\`cbm_rtt 50ms\`" "Each path's own" "Its part of the drops"
	cbm_row 9188 linux "Linux's"
	cbm_row 9188 thesis "The thesis's"
	cbm_row 1500 linux "Linux's"
}

# best_effort_row "CONTRACTS" "RTTS" TITLE PUBLISHED
best_effort_row()
{
	read -ra CONTRACTS <<<"$1 0 0 0 0"
	read -ra RTTS <<<"$2"
	over_seeds domain rio cb exceed cbm
	row "$1" "$3" "$(spread excess.jain %.2f)" "$4" "$(spread excess.kept %.2f)"
}

bench_cbm_beside_best_effort()
{
	table cbm_best_effort "Contracts, Mbit/s" "RTT, ms" Index Published "Least rate / contract"
	use_mtu 9188
	best_effort_row "5 5 5 5" 50 50 0.94
	best_effort_row "4 5 6 7" 50 50 0.86
	best_effort_row "5 5 5 5" "10 20 30 40 50 60 70 80" "10 to 80" 0.85
}

bench_peter_as_the_link_is_sold()
{
	local sold part

	table peter Sold Index "Least rate / contract"
	use_mtu 9188
	RTTS=(50)
	for sold in 20 40 60 75 90; do
		CONTRACTS=()
		for part in 1 1 2 2 3 3 4 4; do
			CONTRACTS+=("$(calc "$LINK_MBIT * $sold / 100 * $part / 20")")
		done
		over_seeds domain rio cb exceed peter
		row $sold% "$(spread excess.relative_jain %.2f)" "$(spread excess.kept %.2f)"
	done
}

run_cases "$@"
