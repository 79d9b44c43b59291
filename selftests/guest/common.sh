# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the scripts that prepare and run guests share.

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=$TOP/build
# Kernels and Debian roots are slow to make, so they outlive a checkout.
CACHE=${PDRR_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/sch_pdrr}
PATH=$PATH:/usr/sbin:/sbin
mkdir -p "$BUILD" "$CACHE"

# Other processors, by Debian's names: the compiler's prefix, then the kernel's series and flavour.
# shellcheck disable=SC2034
declare -A FOREIGN=(
	[i386]='i686-linux-gnu 6.1 686-pae'
	[arm64]='aarch64-linux-gnu 6.12 arm64'
	[s390x]='s390x-linux-gnu 6.1 s390x'
	[armhf]='arm-linux-gnueabihf 6.12 armmp'
	[mipsel]='mipsel-linux-gnu 6.1 mips32r2el'
)

say()
{
	echo "==> $*" >&2
}

die()
{
	echo "error: $*" >&2
	exit 1
}

as_root()
{
	if ((EUID)); then
		sudo "$@"
	else
		"$@"
	fi
}

# need PACKAGE...: install those that are missing, saying so first.
need()
{
	local package missing=()

	command -v apt-get >/dev/null ||
		die "this set-up needs Debian; elsewhere see docs/testing.md"
	for package; do
		[[ $(dpkg-query -Wf '${db:Status-Status}' "$package" \
			2>/dev/null) == installed* ]] || missing+=("$package")
	done
	((${#missing[@]})) || return 0

	say "installing with apt: ${missing[*]}"
	# apt fails, and does not wait, while another job is using it.
	{
		flock 8
		as_root apt-get -qq update >&2
		as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq install \
			--no-install-recommends "${missing[@]}" >"$BUILD/apt.log"
	} 8>"$CACHE/apt.lock"
}

# unpack DIR PACKAGE...: extract packages into DIR without installing them.
unpack()
{
	local dir=$1 deb

	shift
	say "downloading $*"
	mkdir -p "$dir"
	(cd "$dir" && apt-get -qq -o APT::Sandbox::User=root download "$@" >&2)
	for deb in "$dir"/*.deb; do
		dpkg -x "$deb" "$dir"
		rm "$deb"
	done
}

# Print the folder of Debian's Linux 6.12 source.
linux_source()
{
	local dir=$CACHE/source

	if [[ ! -e $dir/done ]]; then
		rm -rf "$dir"
		unpack "$dir" linux-source-6.12
		tar -C "$dir" -xf "$dir/usr/src/linux-source-6.12.tar.xz"
		rm -r "${dir:?}/usr"
		touch "$dir/done"
	fi
	echo "$dir/linux-source-6.12"
}

# add_program ROOT FILE: copy a file, and any libraries it needs, under ROOT.
add_program()
{
	local file

	for file in "$2" $(ldd "$2" 2>/dev/null | grep -o '/[^ ]*'); do
		file=$(realpath "${file%/*}")/${file##*/}
		mkdir -p "$1${file%/*}"
		cp -rL "$file" "$1${file%/*}"
	done
}

# Pack the files named on standard input as a piece of an initramfs.
archive()
{
	cpio --quiet --reproducible -o -H newc -R 0:0
}
