#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: build.sh [DIR]
#
# Build the released plugin and pdrrstat in DIR (build/released), and print its
# name.  Their source is left in build/released/source.  The status is 4, a
# test's "skip", if git does not have the release.
set -euo pipefail
# shellcheck source=selftests/guest/common.sh
source "$(dirname "$0")/../guest/common.sh"

RELEASE=26c31b3a3869f69acfa5c15e2bd9646d3fdeb58d
source=$BUILD/released/source
dir=$(realpath -m "${1:-$BUILD/released}")

exec 8>"$BUILD/released.lock"
flock 8
if [[ ! -d $source ]]; then
	if ! git -C "$TOP" cat-file -e "$RELEASE^{commit}" 2>/dev/null; then
		say "git lacks the release, ${RELEASE:0:7}; the tests against it need a full clone"
		exit 4
	fi
	mkdir -p "$source.new"
	git -C "$TOP" archive "$RELEASE" | tar -C "$source.new" -xm
	mv "$source.new" "$source"
fi
mkdir -p "$dir"
make -s -C "$source/tc" O="$dir" >&2
echo "$dir"
