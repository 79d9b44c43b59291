#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Usage: migrate-rates.sh [--files FILE...]
#
# pdrrctl 0.1.0 read rates as tc does: "5Mbps" as bytes, and a bare number as bit/s.  This
# respells such rates in saved files so that they keep their values, and says which.
#
# Without a file it finds those that were saved for 0.1.0.  It runs so before "make install",
# as Debian's preinst, and among OpenWrt's uci-defaults, which pass it words of their own.
set -e

UCI=/etc/config/pdrr-follow
KEY="(up|down|capacity|cir|pir|min_fair_rate)[[:space:]'\"]+"

# respell BEFORE: sed's commands for a rate that comes after BEFORE.
respell()
{
	cat <<-END
		s/($1[0-9.e+]+[kmgt]?i?)bps/\\1Bps/gI
		s/($1([0-9][0-9.]{3}[0-9.]*|[0-9.]+e[0-9+]+))([[:space:]'"]|\$)/\\1bit\\4/gI
		s/($1[1-9][0-9]*\\.[0-9]{3})(ki?b)/\\10\\3/gI
		s/($1[1-9][0-9]*)\\.000([mgt]i?b)/\\1\\3/gI
	END
}

migrate()
{
	[ -f "$1" ] || return 0
	new=$(sed -E -e '/^[[:space:]]*[#;]/b' -e "$(respell "$KEY")" \
		-e "$(respell "${KEY}[^[:space:]-]+-")" "$1")
	[ "$new" != "$(cat "$1")" ] || return 0
	echo "$1: rates are respelled to keep their values; Bps is bytes a second:"
	printf '%s\n' "$new" | grep -vxFf "$1" || true
	printf '%s\n' "$new" >"$1"
}

case ${1-} in
--files)
	shift
	for file; do
		migrate "$file"
	done
	;;
*)
	if usage=$(pdrrctl --help 2>/dev/null) && [ "${usage#*pdrrctl status}" = "$usage" ]; then
		for file in /etc/pdrr/*.shape /etc/pdrr/*.follow; do
			migrate "$file"
		done
	fi
	# An upgrade of OpenWrt keeps this file but no program, so the file has to tell.
	if [ -f $UCI ] && ! grep -q '^config rates' $UCI; then
		migrate $UCI
		printf '\nconfig rates\n' >>$UCI
	fi
	;;
esac

#DEBHELPER#
