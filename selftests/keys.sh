#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The header parser beside the kernel's flow dissector.  kmod/keys.c has the checks.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"

# check_keys ROUNDS
check_keys()
{
	local before line

	before=$(dmesg | wc -l)
	load_kmod keys seed="$PDRR_SEED" rounds="$1" || fail "the checks did not all pass"
	while read -r line; do
		case $line in
		ok*)	pass "${line#ok }" ;;
		*)	fail "$line" ;;
		esac
	done < <(dmesg | sed -n "$((before + 1)),\$s/.*pdrr keys: //p")
}

test_keys_agree_with_the_kernel()
{
	check_keys 2
}

long_keys_agree_with_the_kernel_on_many_frames()
{
	check_keys 40
}

run_cases "$@"
