#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Kernel: uml
# The guest's side of run.sh.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"

# The system has pdrr, and of the checkout's tests nothing is left.
test_it_runs()
{
	local listed

	mount -t tmpfs tmpfs "$TOP/build"
	listed=$("$1/run_kselftest.sh" --list)
	require_equal "$listed" "$(cd "$SELFTESTS" && printf 'pdrr:%s\n' *.sh | grep -vx pdrr:lib.sh)"
	require_equal "$(cd "$1/pdrr" && ls config settings)" $'config\nsettings'
	mount -t tmpfs tmpfs "$SELFTESTS"
	env -u OUT -u RUNNER "$1/run_kselftest.sh" -t pdrr:overload.sh -t pdrr:keys.sh >"$TMP/said" 2>&1
	require_match "$(<"$TMP/said")" '# ok 1 an admitted flow loses no fragment'
	require_match "$(<"$TMP/said")" $'\nok 1 selftests: pdrr: overload.sh\n'
	require_match "$(<"$TMP/said")" $'\nok 2 selftests: pdrr: keys.sh # SKIP'
}

run_cases "$@"
