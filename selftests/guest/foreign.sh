#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: foreign.sh PROCESSOR [PACKAGE...]
#
# Print a folder whose apt.conf makes apt see Debian for another processor, and
# whose root/ holds the packages and all that they need.  Nothing in it is run here.
set -euo pipefail
# shellcheck source=selftests/guest/common.sh
source "$(dirname "$0")/common.sh"

processor=$1
dir=$CACHE/$processor
shift
export APT_CONFIG=$dir/apt.conf

exec 8>"$dir.lock"
flock 8
if [[ ! -e $dir/done ]]; then
	mkdir -p "$dir"/{lists,archives}/partial
	cat >"$APT_CONFIG" <<-END
		APT::Architecture "$processor";
		APT::Architectures { "$processor"; };
		APT::Sandbox::User "root";
		Dir::Cache "$dir";
		Dir::State "$dir";
		Dir::State::status "/dev/null";
	END
	apt-get -qq update >&2
	touch "$dir/done"
fi
if (($#)) && [[ $(cat "$dir/packages" 2>/dev/null) != "$*" ]]; then
	say "downloading for $processor: $*"
	apt-get -qq install --download-only --no-install-recommends "$@" >&2
	find "$dir/archives" -name '*.deb' -exec dpkg -x {} "$dir/root" \; -delete
	echo "$*" >"$dir/packages"
fi
echo "$dir"
