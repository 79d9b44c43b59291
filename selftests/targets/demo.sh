#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Run pdrr beside pfifo, fq_codel and cake in guests; print a table and draw a plot.
set -euo pipefail
# shellcheck source=selftests/lib/jobs.sh
source "$(dirname "$0")/../lib/jobs.sh"

SCENARIOS=(home page frames outlast crowd streams flood)
PROGRESS='s/^ok 1 /    /p'

begin demo
need gnuplot-nox
prepare uml
say "running ${SCENARIOS[*]} in guests"
for name in "${SCENARIOS[@]}"; do
	PDRR_SEEDS=1 job "$name" "$GUEST" -o "$LOGS" selftests/bench/scenarios.sh "$name"
done
summary >"$LOGS/summary" || die "$(<"$LOGS/summary"); the logs are in $LOGS"

cd "$LOGS"
awk -F' *[|] *' 'FNR == 1 { print "" }
	FNR != 2 { printf "%-37s %9s %9s %9s %9s\n", (FNR > 1 ? "  " : "") $2, $3, $4, $5, $6 }' \
	"${SCENARIOS[@]/%/.md}"
gnuplot "$TOP/selftests/bench/scenarios.gp"
echo
echo "A flow is clean if it loses at most 1% and no packet takes over 20 ms."
echo "The plot is $LOGS/scenarios.svg"
