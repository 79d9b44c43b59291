#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: chroot.sh SUITE COMMAND...
#
# Run a command, from the top of this tree, in a minimal Debian root.  The root
# has its own cache, and prefers kernels from its backports.
set -euo pipefail
# shellcheck source=selftests/guest/common.sh
source "$(dirname "$0")/common.sh"

suite=$1
root=$CACHE/root-$suite
shift

if [[ ! -e $root/done ]]; then
	need debootstrap
	say "making a Debian $suite root"
	as_root rm -rf "$root"
	as_root debootstrap --variant=minbase "$suite" "$root" >"$BUILD/debootstrap.log"
	if [[ $suite != bookworm ]]; then
		as_root sed -i "p; s/ $suite / $suite-backports /" \
			"$root/etc/apt/sources.list"
		printf '%s\n' 'Package: linux-*' "Pin: release n=$suite-backports" \
			'Pin-Priority: 600' |
			as_root tee "$root/etc/apt/preferences.d/linux" >/dev/null
	fi
	as_root touch "$root/done"
fi

# The mounts are private to the command and end with it.
# shellcheck disable=SC2016
as_root unshare --mount sh -ec '
	root=$1 top=$2
	shift 2
	mkdir -p "$root$top"
	mount --bind "$top" "$root$top"
	mount -t proc proc "$root/proc"
	exec chroot "$root" env -i -C "$top" HOME=/root PATH=/usr/bin:/usr/sbin "$@"
' - "$root" "$TOP" "$@"
