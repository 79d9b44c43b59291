#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The cases of run.sh.  Each goes on from the state that the one before it left,
# and they change the whole machine, so they run only in that script's guest.
grep -q 'systemd.run=/usr/local/sbin/job' /proc/cmdline || exit 4
# shellcheck source=selftests/lib/host.sh
source "$(dirname "$0")/../lib/host.sh"
unset TC_LIB_DIR
CLONE=/root/clone

install_headers()
{
	dpkg -i /srv/headers/linux-headers-"$1".*.deb &>"$TMP/log" || cat "$TMP/log"
}

remove_headers()
{
	dpkg --purge "$(dpkg-deb -f /srv/headers/linux-headers-"$1".*.deb Package)" >/dev/null
}

require_build_for()
{
	local kernel

	kernel=$(basename /lib/modules/"$1".*)
	require_match "$(modinfo -k "$kernel" -F vermagic sch_pdrr)" "^${kernel//+/\\+} "
}

require_autoload()
{
	require_equal "$(grep -c ^sch_pdrr /proc/modules || :)" 0 "modules loaded before"
	ip link add probe type dummy
	defer ip link del probe
	ip address add 192.168.9.1/24 dev probe
	ip link set probe up
	succeeds tc qdisc add dev probe root pdrr bandwidth 20mbit
	ping -c 3 -i 0.2 -W 0.1 192.168.9.2 >/dev/null || true
	require_match "$(tc -s qdisc show dev probe)" 'bandwidth 20Mbit.*Sent [1-9].*fair_rate'
	require_match "$(setpriv --reuid 65534 pdrrstat --prometheus)" 'pdrr_fair_rate.*"probe"'
	succeeds man -w tc-pdrr pdrrstat
}

require_nothing_left()
{
	require_equal "$(find / -xdev \( -path /srv -o -path $CLONE \) -prune -o \
		-iname '*pdrr*' -print)" "" "files left"
	require_equal "$(grep -ls pdrr /proc/modules /lib/modules/*/modules.{dep,alias} || :)" "" \
		"lists that name the module"
}

require_unit_applies()
{
	local tries

	ip link add uplink type dummy
	for ((tries = 0; tries < 60; tries++)); do
		! systemctl -q is-active pdrr@uplink || break
		sleep 1
	done
	require_match "$(tc qdisc show dev uplink; tc class show dev uplink)" \
		'pdrr 1: .*bandwidth 95Mbit.*class pdrr 1:10'
}

test_on_the_first_boot_missing_headers_are_explained()
{
	git clone -q file:///srv/pdrr.git $CLONE
	refuses "apt install linux-headers-6.1" make -C $CLONE install
	require_nothing_left
	require_match "$(dpkg -i /srv/*.deb 2>&1)" "apt install linux-headers-6.1"
}

test_on_the_first_boot_the_packages_give_a_module_that_loads_itself()
{
	install_headers 6.1
	require_build_for 6.1
	require_autoload
	refuses "apt purge" make -C $CLONE uninstall
}

test_on_the_first_boot_the_unit_follows_its_link()
{
	mkdir /etc/pdrr
	printf '%s\n' 'qdisc replace dev uplink root handle 1: pdrr bandwidth 95mbit' \
		'class add dev uplink parent 1: classid 1:10 pdrr rate 4mbit' >/etc/pdrr/uplink.tc
	systemctl -q enable pdrr@uplink
	require_unit_applies
	succeeds systemctl restart pdrr@uplink
	ip link del uplink
	sleep 5
	require_unit_applies
}

test_on_the_first_boot_a_second_kernel_gets_its_own_build()
{
	install_headers 6.12
	require_build_for 6.12
}

test_on_the_second_boot_the_new_kernel_shapes_the_link()
{
	require_match "$(uname -r)" '^6\.12\.'
	require_autoload
	require_unit_applies
	systemctl -q disable --now pdrr@uplink
	require_equal "$(tc qdisc show dev uplink | grep -o pdrr || :)" "" "after the stop"
	rm -r /etc/pdrr
}

test_on_the_second_boot_purging_the_packages_leaves_nothing()
{
	succeeds dpkg --purge sch-pdrr-dkms sch-pdrr-tools
	require_nothing_left
}

test_on_the_second_boot_a_clone_installs_a_module_that_loads_itself()
{
	remove_headers 6.1
	rm -rf $CLONE
	git clone -q file:///srv/pdrr.git $CLONE
	require_match "$(make -C $CLONE install 2>&1)" 'pdrr is ready'
	require_autoload
}

test_on_the_second_boot_another_kernel_gets_a_build_from_the_clone()
{
	install_headers 6.1
	require_build_for 6.1
}

# Secure Boot has the same effect as this switch, which cannot be turned off again.
test_on_the_second_boot_a_rejected_signature_is_explained()
{
	rmmod sch_pdrr
	echo 1 >/sys/module/module/parameters/sig_enforce
	refuses 'Secure Boot.*mokutil --import /var/lib/dkms/mok.pub' $CLONE/tc/check-module.sh
	succeeds test -s /var/lib/dkms/mok.pub
}

test_on_the_second_boot_make_uninstall_leaves_nothing()
{
	succeeds make -C $CLONE uninstall
	require_nothing_left
}

run_plain_cases "$@"
