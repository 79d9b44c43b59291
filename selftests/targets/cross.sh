#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The module builds without a warning for the 32-bit processors of small routers.  Their
# kernels lack 64-bit division and more, which shows as a symbol that is undefined.
# shellcheck source=selftests/lib/host.sh
source "$(dirname "$0")/../lib/host.sh"
# shellcheck source=selftests/guest/common.sh
source "$TOP/selftests/guest/common.sh"

# builds_for PROCESSOR MACHINE
builds_for()
{
	local cross=${FOREIGN[$1]%% *} kernel

	need "gcc-$cross"
	kernel=$("$TOP/selftests/guest/kernel.sh" "$1")
	cp -r "$TOP"/{Makefile,Kbuild,sch_pdrr.[ch],core} "$TMP"
	find "$TMP" -name '*.o' -delete
	require_equal "$(make -s -C "$TMP" W=1 CROSS_COMPILE="$cross-" KDIR="$kernel/headers" \
		CONFIG_DEBUG_INFO_BTF_MODULES= module 2>&1)" "" "the compiler says"
	require_match "$(readelf -h "$TMP/sch_pdrr.ko")" "ELF32.*Machine: *$2"
}

test_the_module_builds_for_arm()
{
	builds_for armhf ARM
}

test_the_module_builds_for_mips()
{
	builds_for mipsel MIPS
}

run_plain_cases "$@"
