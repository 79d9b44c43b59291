#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: first.sh SCRIPT...
#
# Run the first case of each selftest, as nested KTAP.
set -uo pipefail

status=0 number=0
echo "KTAP version 1"
echo "1..$#"
for script; do
	if bash "$script" --first 2>&1 | sed 's/^/  /'; then
		echo "ok $((++number)) ${script##*/}"
	elif (($? == 4)); then
		echo "ok $((++number)) ${script##*/} # SKIP"
	else
		echo "not ok $((++number)) ${script##*/}"
		status=1
	fi
done
exit $status
