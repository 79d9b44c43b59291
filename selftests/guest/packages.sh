#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: packages.sh SERIES FLAVOUR
#
# Print the image package and the headers package of the newest kernel that apt
# has both of.  SERIES is a regular expression, such as 6.12.
#
# Debian's metapackages will not do.  They follow the signed image, which comes
# days after the headers of its predecessor have left the archive.
set -euo pipefail

names=$(apt-cache pkgnames linux-)
releases=$(sed -En "s/^linux-headers-($1\.[0-9]+(-[0-9]+|\+[^-]*)?-$2)$/\1/p" <<<"$names")
while read -r release; do
	if grep -m 1 -xF "linux-image-$release" <<<"$names" ||
		grep -m 1 -xF "linux-image-$release-unsigned" <<<"$names"; then
		echo "linux-headers-$release"
		exit
	fi
done < <(sort -rV <<<"$releases")
echo "error: apt knows no Linux $1 for $2; run apt-get update" >&2
exit 1
