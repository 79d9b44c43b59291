#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: kernel.sh NAME
#
# Fetch or build a kernel for the guest, without installing it, and print its
# folder.  That holds vmlinuz, headers/ and lib/modules/.  NAME is 6.1, 6.12,
# uml, uml-kasan, rt, debug, newest (of those that this system's apt has), or a
# processor of common.sh's.
set -euo pipefail
shopt -s inherit_errexit nullglob
# shellcheck source=selftests/guest/common.sh
source "$(dirname "$0")/common.sh"

# parts_of PACKAGE...: these, and what they depend on of the same kernel build.
parts_of()
{
	local package parts

	for package; do
		echo "$package"
		mapfile -t parts < <(apt-cache show "$package" |
			awk '/^Depends:/ && !seen++ { gsub(/\|[^,]*/, ""); print }' |
			grep -oE 'linux-(binary|modules|headers|kbuild|base)-(unsigned-)?[0-9][^ ,]*')
		parts_of "${parts[@]}"
	done
}

# fetch_debian SERIES FLAVOUR
fetch_debian()
{
	local packages parts headers

	packages=$("$TOP/selftests/guest/packages.sh" "$@")
	mapfile -t parts <<<"$packages"
	mapfile -t parts < <(parts_of "${parts[@]}" | sort -u)
	unpack "$dir" "${parts[@]}"

	[[ -d $dir/lib ]] || ln -s usr/lib "$dir/lib"
	headers=$(dirname "$dir"/usr/src/*/Module.symvers)
	sed -i "s|\([ =]\)/usr/src/|\1$dir/usr/src/|" "$headers/Makefile"
	ln -s "$headers" "$dir/headers"
	ln -s "$(find "$dir" -type f -name 'vmlinuz*' -print -quit)" "$dir/vmlinuz"
}

# Kbuild's own programs must be ones that run here.
fetch_foreign()
{
	local series flavour

	read -r _ series flavour <<<"${FOREIGN[$1]}"
	APT_CONFIG=$("$TOP/selftests/guest/foreign.sh" "$1")/apt.conf \
		fetch_debian "$series" "$flavour"
	unpack "$dir" "$(basename "$dir"/usr/lib/linux-kbuild-*)"
}

# build_own NAME IMAGE [VARIABLE=VALUE...]: tinyconfig and NAME.config.  A-B builds on A.
build_own()
{
	local source make=(make -s "${@:3}")

	need build-essential bc bison flex libelf-dev libssl-dev kmod
	source=$(linux_source)
	mkdir -p "$dir/headers"
	cd "$dir/headers"
	"${make[@]}" -C "$source" O="$PWD" tinyconfig
	"$source/scripts/kconfig/merge_config.sh" -m .config \
		"$TOP"/selftests/guest/{"${1%-*}","$1"}.config
	"${make[@]}" olddefconfig
	"${make[@]}" -j"$(nproc)" "${2##*/}" modules
	"${make[@]}" INSTALL_MOD_PATH="$dir" modules_install
	ln -s "headers/$2" "$dir/vmlinuz"
} >"$BUILD/$1-kernel.log"

# Linux 6.12 hands its host a register set of a fixed size, which a processor with AMX
# finds too short.  The host takes no more than it needs of a longer one.
pad_uml_registers()
{
	sed -i '/^int restore_fp_registers/,/^}/ {
		s/iov_base = fp_regs;/iov_base = memcpy(padded, fp_regs, FP_SIZE * sizeof(long));/
		s/iov_len = FP_SIZE.*/iov_len = sizeof(padded);/
		s/struct iovec iov;$/& static char padded[1 << 15];/
	}
	s/^#include <sys.uio.h>$/& \/* padded *\/\n#include <string.h>/' \
		"$(linux_source)/arch/x86/um/os-Linux/registers.c"
}

# What a kernel of our own is built from.  One that was built from anything else is stale.
recipe()
{
	[[ ! -e $TOP/selftests/guest/$1.config ]] ||
		cat "$TOP"/selftests/guest/{"${1%-*}","$1"}.config | grep CONFIG_
}

dir=$CACHE/linux-$1
exec 9>"$dir.lock"
flock 9
if [[ ! -e $dir/done || $(<"$dir/done") != "$(recipe "$1")" ]]; then
	# Kbuild keeps what a new configuration leaves alone.
	if [[ $(recipe "$1") ]]; then rm -rf "${dir:?}"/{done,lib,vmlinuz}; else rm -rf "$dir"; fi
	case $1 in
	rt)	fetch_debian 6.12 rt-amd64 ;;
	debug)	say "building a kernel with KASAN and lockdep (about 20 CPU minutes)"
		build_own debug arch/x86/boot/bzImage ;;
	uml*)	say "building User-Mode Linux (about 10 CPU minutes)"
		pad_uml_registers
		build_own "$1" linux ARCH=um ;;
	newest)	fetch_debian '[0-9]+.[0-9]+' amd64 ;;
	*)	if [[ ${FOREIGN[$1]-} ]]; then fetch_foreign "$1"; else fetch_debian "$1" amd64; fi ;;
	esac
	depmod -b "$dir" "$(basename "$dir"/lib/modules/*)" 2>/dev/null
	recipe "$1" >"$dir/done"
fi
echo "$dir"
