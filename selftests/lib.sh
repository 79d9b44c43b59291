# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What every selftest shares: cases, the network, measurements and assertions.
# docs/testing.md shows how to use them.
#
#   sender                   router                        receiver
#   eth0 ---------------- lan      wan ------------------- eth0 (netem, 20 ms)
#   192.168.1.2   192.168.1.1      192.168.2.1      192.168.2.2
#   hosts 10.1.0.0/16, fd00:1::/64               hosts 10.2.0.0/16, fd00:2::/64
#
# Each case runs in new namespaces of its own, as the router.

TOP=$(cd "${BASH_SOURCE[0]%/*}/.." && pwd)
PATH=$TOP/build/bin:$TOP/tc:$TOP/tools:$PATH:/usr/sbin:/sbin
export TC_LIB_DIR=$TOP/tc LC_ALL=C
: "${OUT:=$TOP/build/out}" "${PDRR_SEED:=1}" "${PDRR_TIMING:=1}"
KSFT_SKIP=4

# shellcheck source=selftests/lib/network.sh
source "$TOP/selftests/lib/network.sh"
# shellcheck source=selftests/lib/measure.sh
source "$TOP/selftests/lib/measure.sh"
# shellcheck source=selftests/lib/assert.sh
source "$TOP/selftests/lib/assert.sh"
# shellcheck source=selftests/lib/seeds.sh
source "$TOP/selftests/lib/seeds.sh"

note()
{
	echo "# $*"
}

skip()
{
	note "skipped: $*"
	exit $KSFT_SKIP
}

# defer COMMAND...: run a command when the case ends, however it does.
defer()
{
	DEFERRED="${*@Q}; ${DEFERRED-}"
}

load_pdrr()
{
	[[ -d /sys/module/sch_pdrr ]] || insmod "$TOP/sch_pdrr.ko"
}

# load_kmod NAME [PARAMETER...]: load selftests/kmod/NAME.ko until the case ends.
load_kmod()
{
	insmod "$TOP/selftests/kmod/$1.ko" "${@:2}" || return
	defer rmmod "$1"
}

end_case()
{
	local status=$?

	set +e
	trap - ERR
	eval "${DEFERRED-}" 2>/dev/null
	((status)) || [[ -s $TMP/checked || $1 == bench_* ]] || fail "the case checks nothing"
	[[ ! -e $TMP/failed ]] || status=1
	exit "$status"
}

# The namespaces, their files and their processes all end with this shell.
inside_case()
{
	set -eEu -o pipefail
	mount -t tmpfs tmpfs /run
	TMP=/run/case
	mkdir -p $TMP /run/netns "$OUT"
	trap 'note "${BASH_SOURCE[0]##*/}:$LINENO: failed: $BASH_COMMAND" >&2' ERR
	# shellcheck disable=SC2064
	trap "end_case $1" EXIT
	exec {NEVER}<> <(:)	# what pause waits to read
	make_network
	"$1"
	exit 0
}

# The cases in the order of the script.
list_cases()
(
	shopt -s extdebug
	for name in $(compgen -A function); do
		[[ $name != @(test|long|bench)_* ]] || declare -F "$name"
	done | sort -k2n | cut -d' ' -f1
)

# select_cases [--long | --first | PART-OF-A-NAME...]
select_cases()
{
	local name part

	for name in $(list_cases); do
		case ${1---short} in
		--short)	[[ $name == long_* ]] || echo "$name" ;;
		--long)		echo "$name" ;;
		--first)	[[ $name == long_* ]] || { echo "$name"; return; } ;;
		*)		for part; do
					[[ $name != *"$part"* ]] || { echo "$name"; break; }
				done ;;
		esac
	done
}

# The last line of every script: run_cases "$@"
run_cases()
{
	local cases name title number=0 status=$KSFT_SKIP

	[[ ${1-} != --inside ]] || inside_case "$2"
	[[ ${1-} != --list ]] || { list_cases; exit; }
	mapfile -t cases < <(select_cases "$@")
	echo "KTAP version 1"
	if ((EUID)); then
		echo "1..0 # SKIP namespaces and modules need root"
		exit $KSFT_SKIP
	fi
	echo "1..${#cases[@]}"
	((PDRR_TIMING)) || note "this clock cannot time anything: only 'require' counts"
	for name in "${cases[@]}"; do
		load_pdrr 2>&1 | sed 's/^/# /'
		title="$((++number)) ${name#*_}"
		unshare --net --mount --pid --fork --kill-child --mount-proc \
			"$BASH" "$0" --inside "$name"
		case $? in
		0)		echo "ok ${title//_/ }"
				((status == 1)) || status=0 ;;
		"$KSFT_SKIP")	echo "ok ${title//_/ } # SKIP" ;;
		*)		echo "not ok ${title//_/ }"
				status=1 ;;
		esac
	done
	return "$status"
}
