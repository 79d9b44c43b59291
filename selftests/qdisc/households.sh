#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Random households beside cake.  bench/households.sh runs hundreds.
# Kernel: uml
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lib/household.sh
source "$TOP/selftests/lib/household.sh"

# About one in five differs clearly for the worse, so a few can show only a gross fault.
test_a_few_households()
{
	households "$(seq 1001 1006)" defaults=pdrr
	expect 'defaults.worse <= 3 && defaults.better >= 2'
}

run_cases "$@"
