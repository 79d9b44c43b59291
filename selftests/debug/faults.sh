#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Allocations fail, by the kernel's fault injection: a command gives a clean error,
# and traffic keeps flowing.  The guest's debug kernel then looks for leaks.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

FAIL=/sys/kernel/debug/fail

# The faults reach every process, so they are for a guest only.
arm()
{
	local kind

	[[ ${PDRR_GUEST-} && -d ${FAIL}slab ]] || skip "this needs the guest's debug kernel"
	for kind in "$FAIL"{slab,_page_alloc}; do
		echo 0 >"$kind/verbose"
		echo N >"$kind/ignore-gfp-wait"
	done
	echo 0 >${FAIL}_page_alloc/min-order
}

# with_fault N COMMAND: run one tc command whose Nth allocation fails.  Set ANSWER
# to what tc says, and REACHED if there were that many.  A first command warms tc
# up, and an unknown word marks the end of each answer: twice, since the fault may
# swallow a message.
with_fault()
{
	local to from pid line left=0

	exec {to}<>"$TMP/to"
	tc -force -batch - <"$TMP/to" 2>"$TMP/from" >/dev/null {to}>&- &
	pid=$!
	exec {from}<"$TMP/from"
	printf '%s\n' 'qdisc add dev wan pdrr warm' mark >&$to
	while read -r line && [[ $line != *'"mark"'* ]]; do :; done <&$from
	read -r line <&$from

	echo "$1" >"/proc/$pid/fail-nth"
	printf '%s\n' "$2" mark mark >&$to
	ANSWER=
	while read -rt 30 line && [[ $line != *'"mark"'* ]]; do
		ANSWER+="$line "
	done <&$from
	[[ ! $line ]] || read -r left <"/proc/$pid/fail-nth"
	REACHED=$((!left))
	exec {to}>&-
	wait $pid || true
	exec {from}<&-
}

configuration()
{
	printf '%s show dev wan\n' qdisc class | tc -batch - | sed 's/ refcnt [0-9]*//'
}

# each_allocation SET-UP COMMAND: the command must take effect wholly or not at all.
each_allocation()
{
	local before after now n refused=0 halfway=0

	eval "$1"
	before=$(configuration)
	tc -batch - <<<"$2"
	after=$(configuration)
	eval "$1"
	for ((n = 1, REACHED = 1; REACHED; n++)); do
		with_fault $n "$2"
		now=$(configuration)
		if [[ $now == "$before" && $ANSWER ]]; then
			refused=$((refused + 1))
			continue
		fi
		[[ $now == "$after" ]] || note "allocation $n, of $((++halfway)): $ANSWER: $now"
		eval "$1"
	done
	require "$refused > 0 && $halfway == 0" "$((n - 2)) allocations in '$2'"
}

test_each_allocation_of_a_command_fails_cleanly()
{
	local root='dev wan root handle 1: pdrr' class='dev wan parent 1: classid 1:1 pdrr'
	local none='tc qdisc replace dev wan root pfifo; tc qdisc del dev wan root'
	local plain='use_qdisc pdrr 10mbit' rich='aqm rio dual-srchost meter srtcm cir 1mbit'

	arm
	mkfifo "$TMP"/{to,from}
	each_allocation "$none" "qdisc add $root bandwidth 10mbit preset diffserv $rich"
	each_allocation "$plain" "qdisc change $root max_flows 1000 top_flows 4 $rich"
	each_allocation "$plain" "qdisc change $root preset diffserv"
	each_allocation "$plain" "class add $class rate 1mbit ceil 2mbit dscp 10 $rich"
	each_allocation "$plain; tc class add $class weight 2" "class change $class $rich"
	run_traffic time=0.5 call: udp size=200 pps=50
	require 'call.received > 0 && call.loss == 0'
}

# Faults strike the whole stack, so what counts is what the qdisc was given.
test_traffic_flows_while_allocations_fail()
{
	local probability

	arm
	use_qdisc pdrr 100mbit dual-srchost split-gso wash
	echo -1 >${FAIL}slab/times
	echo Y >${FAIL}slab/ignore-gfp-wait
	exec {probability}>${FAIL}slab/probability
	start_traffic time=6 flood: udp fresh src=1-200 size=100 pps=500 tos=32 \
		six: udp ipv6 fresh size=100 pps=300 big: udp gso=4 size=500 pps=80
	pause 1
	echo 10 >&$probability
	pause 2
	# Now the work that may sleep fails too; this shell starts nothing meanwhile.
	echo N >${FAIL}slab/ignore-gfp-wait
	pause 2
	echo 0 >&$probability
	wait_traffic
	read_qdisc
	require 'flood.loss > 0 && min(flood.received, six.received) > 0 && big.received > 0'
	require 'qlen + backlog + pdrr.memory_used == 0 && drops < packets / 10'
	run_traffic time=1 after: udp flows=50 size=100 pps=5
	require 'after.received > 0 && after.loss == 0'
}

run_cases "$@"
