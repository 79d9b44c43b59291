#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: several.sh --first|--short|--long SCRIPT...
#
# Run those cases of each selftest in one guest, as nested KTAP.
set -uo pipefail

# Line by line, so that a log shows how far a guest that hangs has come.
indent()
{
	local line

	while IFS= read -r line; do
		printf '  %s\n' "$line"
	done
}

cases=$1 status=0 number=0
shift
echo "KTAP version 1"
echo "1..$#"
for script; do
	if bash "$script" "$cases" 2>&1 | indent; then
		echo "ok $((++number)) ${script##*/}"
	elif (($? == 4)); then
		echo "ok $((++number)) ${script##*/} # SKIP"
	else
		echo "not ok $((++number)) ${script##*/}"
		status=1
	fi
done
exit $status
