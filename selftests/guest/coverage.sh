#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: coverage.sh FOLDER...
#
# The module's lines that ran, over the gcov/ folders that "run.sh -k debug -o"
# leaves.  Those that never did are listed in build/uncovered.
set -euo pipefail
# shellcheck source=selftests/guest/common.sh
source "$(dirname "$0")/common.sh"

LEAST=90

echo "KTAP version 1"
echo "1..1"
: >"$BUILD/uncovered"
find "$@" -name '*.gcda' ! -name '*.mod.gcda' -exec gcov --json-format --stdout {} + |
	jq -r '.files[] | (.file | capture("/pdrr/(\\./)?(?<name>.*)").name) as $name |
		.lines[] | "\($name) \(.line_number) \(.count)"' |
	sort -k1,1 -k2,2n -k3,3nr | awk -v least=$LEAST -v list="$BUILD/uncovered" '
	function report(name) { printf "# %-24s %4d of %4d\n", name, ran[name], all[name] }
	seen[$1, $2]++ { next }
	$1 != file && file { report(file) }
	{
		file = $1
		all[file]++; all["all"]++
		ran[file] += $3 > 0; ran["all"] += $3 > 0
		if (!$3)
			print $1 ":" $2 >list
	}
	END {
		report(file)
		report("all")
		share = NR ? 100 * ran["all"] / all["all"] : 0
		printf "%sok 1 %.1f%% of the lines ran\n", share < least ? "not " : "", share
		exit share < least
	}'
