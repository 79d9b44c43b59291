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
(
	set -eEu -o pipefail
	trap 'note "${BASH_SOURCE[0]##*/}:$LINENO: failed: $BASH_COMMAND" >&2' ERR
	# shellcheck disable=SC2064
	trap "end_case $1" EXIT
	"$1"
)

# The last line of every such script: run_plain_cases "$@"
run_plain_cases()
{
	local cases name title number=0 status=0

	(($#)) || [[ ! ${PDRR_LONG-} ]] || set -- --long
	mapfile -t cases < <(select_cases "$@")
	echo "KTAP version 1"
	echo "1..${#cases[@]}"
	for name in "${cases[@]}"; do
		title="$((++number)) ${name#*_}"
		TMP=$(mktemp -d)
		plain_case "$name"
		# shellcheck disable=SC2181	# "if" would switch off set -e inside
		if (($?)); then
			echo "not ok ${title//_/ }"
			status=1
		else
			echo "ok ${title//_/ }"
		fi
		rm -rf "$TMP"
	done
	return $status
}
