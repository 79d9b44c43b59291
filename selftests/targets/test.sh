#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: run.sh [--all [PART...]]
#
# "make test", or with --all "make test-all".  A PART is one of ALL below.
set -euo pipefail
# shellcheck source=selftests/lib/jobs.sh
source "$(dirname "$0")/../lib/jobs.sh"

ALL=(host own 6.12 6.1 newest i386 arm64 s390x cross rt debug soak tdc install)

# host_tests [--long]
host_tests()
{
	local script

	job lint selftests/targets/lint.sh
	job unit make -s -C selftests/unit
	for script in selftests/host/*.sh; do
		job "host-$(basename "$script" .sh)" "$script" "$@"
	done
}

# guest_tests KERNEL CASES [OPTION...]: each script in a guest of its own.  A KERNEL of
# "own" is the one that the script names.
guest_tests()
{
	local script name kernel=(-k "$1")

	[[ $1 != own ]] || kernel=()
	for script in selftests/*.sh; do
		name=$1-$(basename "$script" .sh)
		job "$name" "$GUEST" "${kernel[@]}" -o "$LOGS/$name" "${@:3}" "$script" "$2"
	done
}

# on_two_cpus KERNEL SCRIPT...: the short cases, in a guest that has the host to itself.
on_two_cpus()
{
	job "$1" "$GUEST" -k "$1" -s -t 14400 -o "$LOGS/$1" selftests/guest/several.sh --short "${@:2}"
	wait
}

part()
{
	case $1 in
	host | own | cross | tdc | install) ;;
	soak)			prepare debug uml-kasan ;;
	*)			prepare "$1" ;;
	esac
	case $1 in
	host)	host_tests --long ;;
	own)	guest_tests own --long -t 7200 ;;
	rt)	on_two_cpus rt selftests/*.sh ;;
	debug)	on_two_cpus debug selftests/{qdisc,debug}/*.sh
		job coverage selftests/guest/coverage.sh "$LOGS/debug/gcov" ;;
	soak)	job soak "$GUEST" -k debug -s -t 3600 selftests/soak.sh long_soak
		wait
		job soak-uml "$GUEST" -k uml-kasan -t 3600 selftests/soak.sh long_soak ;;
	cross)	job cross selftests/targets/cross.sh ;;
	tdc)	job tdc selftests/tdc/run.sh ;;
	install) job install selftests/install/run.sh ;;
	*)	guest_tests "$1" --short -t 7200 ;;
	esac
	wait
}

begin test
need build-essential libmnl-dev jq sparse shellcheck perl xz-utils mandoc bash-completion pahole
linux_source >/dev/null
prepare uml 6.12 6.1
if [[ ${1-} == --all ]]; then
	shift
	(($#)) || set -- "${ALL[@]}"
	for name; do
		part "$name"
	done
else
	job 6.1 "$GUEST" -k 6.1 selftests/guest/several.sh --first \
		selftests/{admission,capacity,classify,config,gauges,keys,parents}.sh
	host_tests
	guest_tests own --short
fi
summary
