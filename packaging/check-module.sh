#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Usage: check-module.sh [--unload]
#
# After installing: see whether the running kernel takes the module, and if not
# say what to do.  tc would only report an unknown qdisc.
PATH=$PATH:/usr/sbin:/sbin
kernel=$(uname -r)

if [ -d /sys/module/sch_pdrr ] && ! rmmod sch_pdrr 2>/dev/null; then
	echo "The old sch_pdrr is in use.  It stays until the next boot, or until you"
	echo "delete its qdiscs and run:   rmmod sch_pdrr"
	exit 0
fi
[ "$1" != --unload ] || exit 0

if answer=$(LC_ALL=C modprobe sch_pdrr 2>&1); then
	rmmod sch_pdrr
	if command -v pdrrctl >/dev/null; then
		echo "pdrr is ready:   pdrrctl shape DEV up RATE down RATE"
	else
		echo "pdrr is ready:   tc qdisc replace dev DEV root pdrr bandwidth RATE"
	fi
	exit 0
fi

exec >&2
echo "$answer"
case $answer in
*"Key was rejected"* | *"key not available"*)
	key=/var/lib/dkms/mok.pub
	# Ubuntu's DKMS signs with the key of its shim.
	! grep -Eqs '^ID(_LIKE)?=.*ubuntu' /etc/os-release || key=/var/lib/shim-signed/mok/MOK.der
	echo "This kernel takes only signed modules, as under Secure Boot.  DKMS signs"
	if [ -s $key ]; then
		echo "sch_pdrr with this machine's own key.  Enrol it (apt install mokutil):"
	else
		echo "sch_pdrr with a key that it has yet to make.  Run: apt install dkms openssl"
		echo "mokutil, install pdrr again, and enrol the key:"
	fi
	echo "    mokutil --import $key"
	echo "then reboot, and choose \"Enroll MOK\" on the console."
	;;
*"not found"*)
	echo "No sch_pdrr is built for the running kernel.  Install its headers, and DKMS"
	echo "builds one:   apt install linux-headers-$kernel"
	echo "If apt no longer has them, upgrade the kernel with its headers, and reboot."
	;;
*)
	echo "The kernel refuses sch_pdrr; \"dmesg | tail\" says why."
	;;
esac
exit 1
