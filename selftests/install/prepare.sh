#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: prepare.sh system | cache PAYLOAD
#
# What run.sh does inside a minimal Debian root.
set -euo pipefail
export DEBIAN_FRONTEND=noninteractive

# It boots, and has two kernels, whose headers wait as packages in /srv/headers.
make_system()
{
	local kernels headers series

	# Linux 6.12 is in the security archive.
	echo "deb http://deb.debian.org/debian-security bookworm-security main" \
		>/etc/apt/sources.list.d/security.list
	echo force-unsafe-io >/etc/dpkg/dpkg.cfg.d/fast
	mkdir -p /etc/initramfs-tools/conf.d /srv/headers
	echo MODULES=list >/etc/initramfs-tools/conf.d/small
	apt-get update
	apt-get -y install --no-install-recommends initramfs-tools
	printf '%s\n' virtio_pci virtio_blk ext4 crc32c >>/etc/initramfs-tools/modules
	mapfile -t kernels < <(for series in 6.1 6.12; do
		selftests/guest/packages.sh "$series" amd64
	done)
	headers=("${kernels[1]}" "${kernels[3]}")
	apt-get -y install --no-install-recommends systemd-sysv udev dkms build-essential ccache \
		git libmnl-dev iproute2 iputils-ping man-db openssl "${kernels[@]}"

	(cd /srv/headers && apt-get -o APT::Sandbox::User=root download "${headers[@]}")
	dpkg --purge "${headers[@]}"
	apt-get clean

	cat >/etc/ccache.conf <<-'END'
		cache_dir = /srv/ccache
		sloppiness = include_file_ctime, include_file_mtime, locale
	END
	cat >/usr/local/sbin/job <<-'END'
		#!/bin/bash
		exec </dev/null >/dev/ttyS1 2>&1
		stty -F /dev/ttyS1 raw
		export HOME=/root PATH=/usr/lib/ccache:$PATH
		tar -C /srv -xf /dev/vdb
		/srv/selftests/install/guest.sh "$(sed 's/.*cases=//' /proc/cmdline)"
		echo "# status $?"
	END
	chmod +x /usr/local/sbin/job
}

make_cache()
{
	dpkg --purge sch-pdrr-dkms
	dpkg --skip-same-version -i /srv/headers/*.deb
	PATH=/usr/lib/ccache:$PATH dpkg -i "$1"/*-dkms_*.deb
	for kernel in /lib/modules/*; do
		PATH=/usr/lib/ccache:$PATH dkms autoinstall -k "${kernel##*/}"
	done
	cp -r /srv/ccache "$1"
	chmod -R a+rX "$1/ccache"
}

if ! ischroot --default-false; then
	echo "this is for selftests/install/run.sh alone" >&2
	exit 1
fi
"make_$1" "${@:2}"
