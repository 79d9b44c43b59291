#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Kernel: newest
# pdrr_mq beside cake_mq, and beside one pdrr, on a device with four queues.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/queues.sh
source "$LIB/queues.sh"

KINDS=(cake_mq pdrr_mq pdrr)

# run_each WORD...: the same traffic under each qdisc.
run_each()
{
	local kind

	for kind in "${KINDS[@]}"; do
		use_qdisc "$kind" 20mbit
		run_traffic "$@"
		keep "$kind"
	done
}

# row_each HEADING EXPRESSION: an @ in it stands for each qdisc in turn.
row_each()
{
	local kind cells=()

	for kind in "${KINDS[@]}"; do
		cells+=("$(calc "${2//@/$kind}" %.2f)")
	done
	row "$1" "${cells[@]}"
}

bench_four_queues()
{
	use_queues 4
	queue_by_host 4
	[[ $(uname -r) != 6.* ]] || skip "cake_mq needs Linux 7.0"
	table queues '20 Mbit/s, four queues' "${KINDS[@]}"

	run_each time=2 warmup=0.5 udp big: dst=1 rate=16400kbit small: dst=2 rate=4100kbit
	row_each 'Demand split 80/20: sent, Mbit/s' '@.big.wire_rate + @.small.wire_rate'

	run_each time=8 warmup=3 many: tcp flows=15 dst=1 one: tcp dst=2 \
		calls: udp flows=4 dst=1-4 size=200 pps=50
	row_each '15 downloads in one queue: each, Mbit/s' '@.many.rate / 15'
	row_each 'One download in another, Mbit/s' @.one.rate
	row_each 'A call in each queue: delay p99, ms' @.calls.p99
	expect_near pdrr_mq.one.rate 'pdrr_mq.many.rate / 15' 10
}

run_cases "$@"
