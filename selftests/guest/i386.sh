#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: i386.sh [PACKAGE...]
#
# Print a folder whose apt.conf makes apt see Debian for i386, and whose root/
# holds the packages and all that they need.  Nothing in it is run here, since
# not every x86-64 machine can run 32-bit programs.
set -euo pipefail
# shellcheck source=selftests/guest/common.sh
source "$(dirname "$0")/common.sh"

dir=$CACHE/i386
export APT_CONFIG=$dir/apt.conf

if [[ ! -e $dir/done ]]; then
	mkdir -p "$dir"/{lists,archives}/partial
	cat >"$APT_CONFIG" <<-END
		APT::Architecture "i386";
		APT::Architectures { "i386"; };
		APT::Sandbox::User "root";
		Dir::Cache "$dir";
		Dir::State "$dir";
		Dir::State::status "/dev/null";
	END
	apt-get -qq update >&2
	touch "$dir/done"
fi
if (($#)) && [[ $(cat "$dir/packages" 2>/dev/null) != "$*" ]]; then
	say "downloading for i386: $*"
	apt-get -qq install --download-only --no-install-recommends "$@" >&2
	find "$dir/archives" -name '*.deb' -exec dpkg -x {} "$dir/root" \; -delete
	echo "$*" >"$dir/packages"
fi
echo "$dir"
