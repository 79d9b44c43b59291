#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: run.sh GENERATOR TABLE PROGRAM...
# Checks that the generated table is current, then runs each test program as a
# nested KTAP suite.
set -u -o pipefail

number=0
status=0

# suite NAME COMMAND...
suite()
{
	number=$((number + 1))
	if "${@:2}" 2>&1 | sed 's/^/  /'; then
		echo "ok $number $1"
	else
		echo "not ok $number $1"
		status=1
	fi
}

echo "KTAP version 1"
echo "1..$(($# - 1))"
suite "the granularity table is current" diff <("$1") "$2"
for program in "${@:3}"; do
	suite "${program##*/}" "$program"
done
exit $status
