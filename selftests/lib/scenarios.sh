# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The standard scenarios, for the tests, the demo and the benchmarks alike.
#
# Each is "NAME KIND [OPTION...]": it installs that qdisc, or keeps the present
# one if KIND is "-", runs the traffic and reads the qdisc.  The array MORE holds
# further words or groups for the traffic tool; its first words override.

CALLS=(calls: udp flows=4 size=200 pps=50)
MORE=()

# play RATE "DEFAULTS" KIND [OPTION...] -- GROUP...
play()
{
	local rate=$1 defaults kind=$3 options=() i=0

	read -ra defaults <<<"$2"
	shift 3
	while [[ $1 != -- ]]; do
		options+=("$1")
		shift
	done
	while ((i < ${#MORE[@]})) && [[ ${MORE[i]} != *: ]]; do
		defaults+=("${MORE[i++]}")
	done
	[[ $kind == - ]] || use_qdisc "$kind" "$rate" "${options[@]}"
	run_traffic "${defaults[@]}" "${@:2}" "${MORE[@]:i}"
	read_qdisc
}

# Downloads and calls on a home link.
home()
{
	play 20mbit "time=10 warmup=3" "$@" -- bulk: tcp flows=16 "${CALLS[@]}"
}

# Pages load beside downloads.
busy_page()
{
	play 50mbit "time=8 warmup=3 lazy" "$@" -- bulk: tcp flows=32 \
		page: tcp bytes=100000 flows=5 start=3 stagger=800ms
}

# More flows than a hashed scheduler has queues.
crowd()
{
	play 100mbit "time=5 warmup=2" "$@" -- bulk: udp flows=2000 size=1500 pps=6 \
		calls: udp flows=100 size=100 pps=25
}

# From second 2, three times the link's rate in packets that are each a new flow.
# FLOOD can name other packets: "syn", "ack", "udp size=1000 port=53".
flood()
{
	local packets

	read -ra packets <<<"${FLOOD:-udp size=1000}"
	play 20mbit "time=6 warmup=2" "$@" -- bulk: tcp flows=4 "${CALLS[@]}" \
		flood: fresh start=2 rate=60mbit "${packets[@]}"
}

# Forty streams on a link that fits nineteen, measured once all have begun.
streams()
{
	play 20mbit "time=11 warmup=8" "$@" -- \
		streams: udp flows=40 size=1250 rate=1mbit stagger=200ms
}

hosts()
{
	play 20mbit "time=8 warmup=2" "$@" -- busy: tcp flows=16 src=1 quiet: tcp src=2
}

# contract_terms A..E: set CONTRACTS (Mbit/s) and RTTS (ms) for hosts 1 to 8.
contract_terms()
{
	case $1 in
	A | C)	CONTRACTS=(2.5 2.5 2.5 2.5 2.5 2.5 2.5 2.5) ;;
	B | D)	CONTRACTS=(1 1 2 2 3 3 4 4) ;;
	E)	CONTRACTS=(4 4 3 3 2 2 1 1) ;;
	esac
	case $1 in
	A | B)	RTTS=(50) ;;
	*)	RTTS=(10 20 30 40 50 60 70 80) ;;
	esac
}

# contract_classes KIND [OPTION...]: a class 1:1N for host N, of pdrr or htb + KIND.
# CLASS_OPTIONS are added to each pdrr class.
contract_classes()
{
	local host contract class='class add dev wan parent 1:'

	use_qdisc "$1" 33mbit "${@:2}"
	[[ $1 == pdrr ]] || tc qdisc del dev wan parent 1:1
	for host in {1..8}; do
		contract=${CONTRACTS[host - 1]}mbit
		if [[ $1 == pdrr ]]; then
			echo "$class classid 1:1$host pdrr rate $contract ${CLASS_OPTIONS-}"
		else
			echo "${class}1 classid 1:1$host htb rate $contract ceil 33mbit quantum 1514"
			echo "qdisc add dev wan parent 1:1$host $*"
		fi
		echo "filter add dev wan parent 1: prio 1 protocol ip" \
			"u32 match ip src 10.1.0.$host classid 1:1$host"
	done | tc -batch -
}

# judge_excess MTU: Jain's index of what the sources get above CONTRACTS (excess.jain),
# that of the excess divided by the contract (excess.relative_jain), and the least
# rate / contract (excess.kept).  Rates are counted with headers, as the shaper counts.
judge_excess()
{
	local host

	for host in {1..8}; do
		echo "${M[sources.$host.rate]} ${CONTRACTS[host - 1]}"
	done | awk -v mtu="$1" '{
		rate = $1 * (mtu + 14) / (mtu - 52)
		sum += rate - $2; squares += (rate - $2) * (rate - $2)
	} $2 {
		contracts++
		relative += rate / $2 - 1; relative_squares += (rate / $2 - 1) * (rate / $2 - 1)
		if (contracts == 1 || rate / $2 < kept)
			kept = rate / $2
	} END {
		print "excess.jain=" sum * sum / NR / squares
		print "excess.relative_jain=" relative * relative / contracts / relative_squares
		print "excess.kept=" kept
	}' >"$TMP/new"
	replace_set excess
}

# contracts A..E KIND [OPTION...]: eight Reno sources with contracts on 33 Mbit/s.
contracts()
{
	contract_terms "$1"
	set_rtt "${RTTS[@]}"
	[[ $2 == - ]] || contract_classes "${@:2}"
	play 33mbit "time=15 warmup=3" - -- sources: tcp cc=reno flows=8 src=1-8 each
	judge_excess 1500
}
