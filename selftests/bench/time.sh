#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Kernel: uml
# Clock: host
# Nanoseconds a packet on the host's own processor, caches and all, by kmod/cost.c.
#
# PDRR_ROWS is a regular expression that chooses rows.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/cost.sh
source "$TOP/selftests/lib/cost.sh"

: "${PDRR_RUNS:=9}"

# The most of fq_codel's time and of cake's: what has been reached, and a fifth for the host.
STATES='64 flows|0.78 0.4|backlog=1024
64 flows, hash from the card|1.4 0.75|backlog=1024 hash=1
4,096 flows|1 0.6|flows=4096 backlog=8192
60,000 flows|1.45 1|flows=60000 backlog=120000
60,000 flows, hash from the card|1.85 1.4|flows=60000 backlog=120000 hash=1'

bench_nanoseconds()
{
	local name most words kind run kinds=(pfifo fq_codel cake shaped)

	grep -q 'User Mode Linux' /proc/cpuinfo || [[ ! ${PDRR_GUEST-} ]] ||
		skip "an emulator's time is not the processor's"
	use_dummy 1
	table time 'Nanoseconds a packet' pfifo fq_codel 'cake, shaped' 'pdrr, shaped' \
		'pdrr / fq_codel' 'pdrr / cake'
	while IFS='|' read -r name most words; do
		chosen "$name" || continue
		read -ra words <<<"$words"
		for ((run = 0; run < PDRR_RUNS; run++)); do
			for kind in "${kinds[@]}"; do
				install "$kind"
				measure mean shuffle=1 packets=262144 "${words[@]}"
				((run)) || M[$kind]=1e12
				M[$kind]=$(calc "min($kind, run.calm_ps / 1000)" %.0f)
			done
		done
		row "$name" "${M[pfifo]}" "${M[fq_codel]}" "${M[cake]}" "${M[shaped]}" \
			"$(calc shaped/fq_codel %.2f)" "$(calc shaped/cake %.2f)"
		require "shaped <= ${most% *} * fq_codel && shaped <= ${most#* } * cake" "$name"
	done <<<"$STATES"
}

bench_reset()
{
	local packets

	use_dummy 1
	table reset 'A reset of a million flows, with' 'Milliseconds under the lock'
	for packets in 100 10000 200000; do
		install shaped max_flows 1048576 flow_timeout 600s admission off limit 300000
		measure fill flows=1000000 rotate=1 backlog=$packets packets=500000 reset=1
		read_qdisc
		require 'pdrr.protected_flows == 1000000'
		row "$packets packets queued" "$(calc 'run.reset_ns / 1e6' %.2f)"
	done
}

run_cases "$@"
