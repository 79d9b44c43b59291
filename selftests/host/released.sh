#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# All that the release offered to programs and scripts is still there.
# ../released.sh has the cases that need a kernel.
# shellcheck source=selftests/lib/host.sh
source "$(dirname "$0")/../lib/host.sh"

RELEASED=$("$TOP/selftests/released/build.sh") || {
	(($? == KSFT_SKIP)) || exit 1
	printf '%s\n' "KTAP version 1" "1..0 # SKIP git does not have the released commit"
	exit $KSFT_SKIP
}
OLD=$RELEASED/source
make -s -C "$TOP" tools >&2
sanitized replies

# require_all_in OLD NEW WHAT: the first file has lines, and the second has them all.
require_all_in()
{
	M[released]=$(wc -l <"$1")
	require 'released > 0' "$3"
	require_equal "$(comm -23 <(sort -u "$1") <(sort -u "$2"))" "" "$3 lost"
}

# require_kept FUNCTION: it prints for this tree each line that it prints for the release.
require_kept()
{
	"$1" "$OLD" >"$TMP/old"
	"$1" "$TOP" >"$TMP/new"
	require_all_in "$TMP/old" "$TMP/new" "${1//_/ }"
}

# The value of each released name.  The ends of the lists of attributes may grow.
header_values()
{
	{
		echo '#include <stdio.h>'
		echo '#include "sch_pdrr.h"'
		echo 'int main(void) {'
		grep -oE '^enum \w+' "$OLD/sch_pdrr.h" | sed 's/.*/(void)sizeof(&);/'
		cc -fpreprocessed -dD -E -P "$OLD/sch_pdrr.h" | grep -owE '(__)?(TCA_)?PDRR_\w+' |
			sed -E 's/^(__)?TCA_PDRR_(STATS_|FLOW_)?MAX$/(void)&;/; t
				s/.*/printf("& %lld\\n", (long long)&);/'
		echo '}'
	} >"$TMP/values.c"
	cc -I"$1" -o "$TMP/values" "$TMP/values.c"
	"$TMP/values"
}

test_the_header_keeps_every_name_and_value()
{
	require_kept header_values
}

# The module's source is for DKMS alone, and may be laid out anew.
installed_paths()
{
	rm -rf "$TMP/root"
	make -s -C "$1" install-tools install-source DESTDIR="$TMP/root" TC_LIB_DIR= >/dev/null
	find "$TMP/root" -name core -prune -o -type f -printf '%P %m\n' |
		sed 's/sch-pdrr-[0-9.]*/sch-pdrr-VERSION/'
}

test_every_file_is_installed_where_it_was()
{
	require_kept installed_paths
}

# From make's database: the phony targets that have a recipe or a prerequisite.
make_targets()
{
	{ make -pq -C "$1" headers 2>/dev/null || true; } |
		awk -v RS= '/Phony target/ && (/recipe to execute/ || /^[a-z-]+: [a-z]/)' |
		grep -oE '^[a-z-]+:'
}

test_every_make_target_remains()
{
	require_kept make_targets
}

documented_scripts()
{
	local path

	grep -ohE '(selftests|tc|\.ci)/[a-z/_.-]*[a-z]' "$OLD"/{README,docs/*}.md |
		while read -r path; do
			[[ ! -f $1/$path || ! -x $1/$path ]] || echo "$path"
		done
}

test_every_script_that_the_docs_named_remains()
{
	require_kept documented_scripts
}

test_pdrrstat_takes_every_flag()
{
	local flag

	for flag in $("$RELEASED/pdrrstat" --help | grep -oE -- ' --?[a-z]+'); do
		succeeds "$TOP/tools/pdrrstat" "$flag" --help
	done
}

# Both trees print the same made-up reply, in which every attribute has its own value.
json_values()
{
	"$1/build/host/replies" json eth0 | jq -c '.type as $type | del(.time) | tostream |
		select(length == 2) | [$type] + .'
}

metric_values()
{
	"$1/build/host/replies" prometheus eth0 | grep -v '^# HELP'
}

test_a_reply_gives_the_same_json_and_metrics()
{
	make -s -C "$OLD/selftests/host" ../../build/host/replies
	# A total of drops rightly includes the reasons that the release did not have.
	printf '%s\n' '#include <sch_pdrr.h>' 'int main(void) { return TCA_PDRR_STATS_MAX; }' |
		cc -I"$OLD" -o "$TMP/last" -x c -
	"$TMP/last" || export LAST_STATISTIC=$?
	require_kept json_values
	require_kept metric_values
}

test_the_saved_commands_use_every_released_word()
{
	local object

	for object in qdisc class; do
		TC_LIB_DIR=$RELEASED tc $object add pdrr help 2>&1 || true
	done | sed -E '/^(Any|See) /d; s/^Usage: ... pdrr//' | tr ' ' '\n' |
		grep '^[a-z]' >"$TMP/words"
	sed '/^#/d; s/ => .*//' "$TOP/selftests/released/commands.txt" | tr ' ' '\n' >"$TMP/saved"
	require_all_in "$TMP/words" "$TMP/saved" words
}

run_plain_cases "$@"
