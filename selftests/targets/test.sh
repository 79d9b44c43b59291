#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: test.sh [--all [PART...]]
#
# "make test", or with --all "make test-all".  A PART is one of ALL below.
set -euo pipefail
# shellcheck source=selftests/lib/jobs.sh
source "$(dirname "$0")/../lib/jobs.sh"

ALL=(host own homes 6.12 6.1 newest i386 arm64 s390x cross rt debug soak tdc install)

# These are about the kernel's contract, which differs between kernels and processors.  The
# others judge traffic on virtual time.
mapfile -t CONTRACT < <(cd "$TOP" && grep -Lx -e '# Kernel: uml' -e '# Clock: host' selftests/*.sh |
	grep -vx selftests/lib.sh)
# With the first case of each of these, every mechanism's arithmetic runs there too.
SAMPLES=(selftests/{admission,cake_modes,classes,droppers,fairness,floors,gauges,meters,mq}.sh
	 selftests/{shape,as_tc}.sh)

# host_tests [--long]
host_tests()
{
	local script

	job lint selftests/targets/lint.sh
	job unit make -s -C selftests/unit
	job kselftest selftests/kselftest/run.sh
	for script in selftests/host/*.sh; do
		job "host-$(basename "$script" .sh)" "$script" "$@"
	done
}

# own_kernels CASES [OPTION...]: each script on the kernel that it names.
own_kernels()
{
	local script name

	for script in selftests/*.sh; do
		name=$(basename "$script" .sh)
		[[ $name == lib ]] || job "$name" "$GUEST" -o "$LOGS/$name" "${@:2}" "$script" "$1"
	done
}

# several KERNEL NAME CASES SCRIPT...: in one guest.  OPTIONS are more for that.
several()
{
	job "$1-$2" "$GUEST" -k "$1" -t 7200 -o "$LOGS/$1-$2" "${OPTIONS[@]}" \
		selftests/guest/several.sh "${@:3}"
}

other_kernel()
{
	several "$1" contract --short "${CONTRACT[@]}"
	several "$1" samples --first "${SAMPLES[@]}"
}

# A guest with two CPUs has the host to itself.
on_two_cpus()
{
	local JOBS=1 OPTIONS=(-s)

	wait
	several "$1" contract --short "${CONTRACT[@]}" selftests/mq_cpus.sh "${@:2}"
	wait
}

part()
{
	case $1 in
	host | own | homes | cross | tdc | install) ;;
	soak)	prepare debug uml-kasan ;;
	*)	prepare "$1" ;;
	esac
	case $1 in
	host)	host_tests --long ;;
	own)	own_kernels --long -t 7200 ;;
	homes)	job homes selftests/homes/check.sh --long
		wait ;;
	6.12)	several 6.12 samples --first "${SAMPLES[@]}" ;;
	rt)	on_two_cpus rt ;;
	debug)	on_two_cpus debug "${SAMPLES[@]}" selftests/debug/*.sh
		job coverage selftests/guest/coverage.sh "$LOGS/debug-contract/gcov" ;;
	soak)	wait
		job soak-debug "$GUEST" -k debug -s -t 3600 selftests/soak.sh long_soak
		wait
		job soak-uml "$GUEST" -k uml-kasan -t 3600 selftests/soak.sh long_soak ;;
	cross)	job cross selftests/targets/cross.sh ;;
	tdc)	job tdc selftests/tdc/run.sh ;;
	install) job install selftests/install/run.sh ;;
	*)	other_kernel "$1" ;;
	esac
}

OPTIONS=()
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
	own_kernels --short
	job homes selftests/homes/check.sh
fi
summary
