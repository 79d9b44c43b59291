#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Install selftests/ with the kernel's own Makefile, and run some of it under
# run_kselftest.sh in a guest.
set -euo pipefail
# shellcheck source=selftests/guest/common.sh
source "$(dirname "$0")/../guest/common.sh"

need build-essential libmnl-dev rsync
linux=$(linux_source)
tree=$BUILD/kselftest/linux
tests=$tree/tools/testing/selftests
installed=$BUILD/kselftest/installed

rm -rf "$BUILD/kselftest"
mkdir -p "$tests" "$tree/usr/include"
ln -s "$linux/scripts" "$tree"
cp -r "$linux"/tools/testing/selftests/{Makefile,lib.mk,run_kselftest.sh,kselftest*} "$tests"
cp -r "$TOP/selftests" "$tests/pdrr"
# As "make install" would have put it on the system
cp "$TOP/sch_pdrr.h" "$tree/usr/include"
make -s -C "$tests" TARGETS=pdrr install INSTALL_PATH="$installed" \
	USERCFLAGS="-I$tree/usr/include" >&2
"$TOP/selftests/guest/run.sh" -a "$installed" "$TOP/selftests/kselftest/guest.sh" \
	"test_it_runs:$installed"
