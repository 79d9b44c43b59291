#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: profile.sh CASE ROW [QDISC]
#
# Where the instructions of one row of bench/cost.sh go: by function, then for
# the module by inlined function and by line.  Example: profile.sh states '^IPv6'
set -euo pipefail
# shellcheck source=selftests/guest/common.sh
source "$(dirname "$0")/common.sh"

out=$BUILD/profile
module=$BUILD/guest/6.12${PDRR_REV:+-commit}/pdrr/sch_pdrr.ko
(($# >= 2)) || die "usage: profile.sh CASE ROW [QDISC]"

# top TITLE: the commonest lines of the input, as shares of all samples.
top()
{
	echo "$1"
	sort | uniq -c | sort -rn | awk -v all="$(wc -l <"$out/samples")" \
		'NR <= 30 && $1 >= all / 300 { printf "%6.1f%%  %s\n", 100 * $1 / all, $2 }'
}

rm -rf "$out"
PDRR_PROFILE=1 PDRR_ROWS=$2 PDRR_ONLY=${3:-pdrr} \
	"$TOP/selftests/guest/run.sh" -o "$out" "$TOP/selftests/bench/cost.sh" "$1"
cut -d+ -f1 "$out/samples" | top Functions
awk -F/ '/\[sch_pdrr\]/ { print $1 }' "$out/samples" | addr2line -fs -e "$module" >"$out/lines"
sed -n 'p;n' "$out/lines" | top 'Inlined functions'
sed -n 'n;p' "$out/lines" | top Lines
