#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A staged install puts the plugin where tc looks, and can be taken back.
# shellcheck source=selftests/lib/host.sh
source "$(dirname "$0")/../lib/host.sh"
unset TC_LIB_DIR

test_the_plugin_goes_where_tc_looks_and_uninstall_leaves_no_file()
{
	local wanted

	# The loader tells which file tc asks for, when a qdisc is not built in.
	wanted=$(LD_DEBUG=files tc qdisc add absent help 2>&1 |
		sed -n 's|.*file=\(/.*\)/q_absent.so .*|\1|p' | sort -u || true)
	make -s -C "$TOP" install-tools install-source DESTDIR="$TMP/root" PREFIX=/opt >/dev/null
	succeeds test -s "$TMP/root$wanted/q_pdrr.so" -a -s "$TMP/root$wanted/q_pdrr_mq.so"
	succeeds test -x "$TMP/root/opt/bin/pdrrstat"
	succeeds test -x "$TMP/root/opt/bin/pdrrctl"
	succeeds test -s "$TMP/root/opt/share/man/man8/pdrrctl.8"
	succeeds test -s "$TMP/root/opt/lib/systemd/system/pdrr-shape@.service"
	require_equal "$(cd "$TMP"/root/usr/src/sch-pdrr-* && find core -type f | sort | cksum)" \
		"$(cd "$TOP" && find core -name '*.[ch]' | sort | cksum)" "the files of core/"
	make -s -C "$TOP" uninstall DESTDIR="$TMP/root" PREFIX=/opt >/dev/null
	require_equal "$(find "$TMP/root" -type f -o -name '*pdrr*')" "" "left"
}

test_dkms_and_debian_agree_on_the_version()
{
	require_match "$(head -1 "$TOP/debian/changelog")" \
		"\($(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' "$TOP/dkms.conf")\)"
}

run_plain_cases "$@"
