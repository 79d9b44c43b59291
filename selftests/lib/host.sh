# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# lib.sh's cases and assertions, for tests that need no namespace, module or root.

# shellcheck source=selftests/lib.sh
source "${BASH_SOURCE[0]%/*}/../lib.sh"

# sanitized NAME: build selftests/host/NAME.c with ASan and UBSan, onto the PATH.
sanitized()
{
	make -s -C "$TOP/selftests/host" "../../build/host/$1" >&2
	PATH=$TOP/build/host:$PATH
}

plain_case()
{
	local status

	TMP=$(mktemp -d)
	(
		begin_case "$1"
		"$1"
	)
	status=$?
	rm -rf "$TMP"
	return $status
}

# The last line of every such script: run_plain_cases "$@"
run_plain_cases()
{
	local cases

	(($#)) || [[ ! ${PDRR_LONG-} ]] || set -- --long
	mapfile -t cases < <(select_cases "$@")
	report_cases plain_case "$0" "${cases[@]}"
}
