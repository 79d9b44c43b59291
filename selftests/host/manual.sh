#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The manual pages are well formed, and the docs name all that the programs know.
# shellcheck source=selftests/lib/host.sh
source "$(dirname "$0")/../lib/host.sh"
sanitized words
sanitized replies
make -s -C "$TOP" tools >&2

# require_named PAGE: it has each word of the input.
require_named()
{
	local word missing=

	if [[ $1 == *.8 ]]; then
		mandoc -Tascii -Owidth=1000 "$TOP/docs/$1" | sed 's/.\x08//g'
	else
		cat "$TOP/docs/$1"
	fi | tr -cs 'A-Za-z0-9_-' '\n' >"$TMP/page"
	M[words]=0
	while read -r word; do
		M[words]=$((M[words] + 1))
		grep -qxF -- "$word" "$TMP/page" || missing+=" $word"
	done
	require 'words > 0'
	require_equal "$missing" "" "missing from $1"
}

# Whether this machine has the pages of other packages is no fault of ours.
test_mandoc_finds_no_fault()
{
	local others='(tc|tc-cake|vmstat)'

	cd "$TOP/docs" || return
	require_equal "$({ mandoc -Tlint ./*.8 2>&1 || true; } |
		sed -E "/not found: Xr $others 8|mandoc.db lacks/d")" ""
}

# On a terminal of 80 columns man fills 78.  Tables and examples are not wrapped.
test_the_pages_fit_80_columns()
{
	local page

	for page in "$TOP"/docs/*.8; do
		mandoc -Tascii -Owidth=78 "$page" | sed 's/.\x08//g' >"$TMP/page"
		require_equal "$(awk 'length > 78' "$TMP/page")" "" "long lines of ${page##*/}"
	done
}

test_tc_pdrr_has_every_option_and_statistic()
{
	require_named tc-pdrr.8 < <(words list | cut -d' ' -f2)
}

test_pdrrstat_has_every_option_column_and_key()
{
	require_named pdrrstat.8 < <(pdrrstat --help | grep -oE -- ' --?[a-z]+')
	require_named pdrrstat.8 < <(sed -n 's/^\t{ "\([a-z_]*\)",.*/\1/p' "$TOP/tools/stat/report.c")
	require_named pdrrstat.8 < <(replies json eth0 | jq -rs '.[-1] | keys[]')
}

test_pdrrctl_has_every_verb_word_and_option()
{
	require_named pdrrctl.8 < <(pdrrctl --help | grep -oE -- ' --?[a-z]+')
	require_named pdrrctl.8 < <(pdrrctl --help | grep ' pdrrctl ' | grep -oE '\b[a-z]+\b')
}

test_the_netlink_page_has_every_attribute()
{
	require_named netlink.md < <(sed -n 's/^\tTCA_PDRR_\(STATS_\|ROW_\|FLOW_\(TIMEOUT\)\?\)\?/\2/p' \
		"$TOP/sch_pdrr.h" | sed 's/,.*//; s/^TIMEOUT/FLOW_&/')
}

run_plain_cases "$@"
