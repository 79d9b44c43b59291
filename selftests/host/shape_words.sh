#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What "pdrrctl shape" and "follow" make of their words and of saved files.
# shellcheck source=selftests/lib/host.sh
source "$(dirname "$0")/../lib/host.sh"
sanitized plan
# The program keeps what it reads until it ends.
export ASAN_OPTIONS=detect_leaks=0

# reads EXPECTED WORD...
reads()
{
	require_equal "$(plan "${@:2}" 2>"$TMP/said" | xargs || cat "$TMP/said")" "$1" "${*:2}"
}

test_a_rate_means_what_a_provider_means()
{
	local typed rate

	while IFS='|' read -r typed rate; do
		# shellcheck disable=SC2086
		reads "wan up $rate" shape wan up $typed
		reads "wan up $rate" shape wan up "$typed"
	done <<-END
		40Mbps|40Mbit
		40 Mbit/s|40Mbit
		40 MBit/s|40Mbit
		40 Mb/s|40Mbit
		40mbit|40Mbit
		40 M|40Mbit
		1.5G|1500Mbit
		1,5 Gbps|1500Mbit
		1.544mbit|1544Kbit
		800 Kbps|800Kbit
		800k|800Kbit
		5MBps|40Mbit
		19000000|19Mbit
		4e7bit|40Mbit
		1mibit|1048576bit
		unlimited|0bit
	END
	reads "wan down 9Mbit capacity 8Mbit min_fair_rate 5%" \
		shape dev wan down 9 Mbps min_fair_rate 5% capacity 8 Mbps
	reads "wan up 2Mbit-30Mbit wan down 5Mbit-1Gbit" \
		follow dev wan up 2Mbps-30Mbps down 5 Mbit/s - 1 G
}

test_an_ambiguous_rate_is_refused_with_its_spellings()
{
	local typed message

	while IFS='|' read -r typed message; do
		refuses "$message" plan shape wan up "$typed"
		refuses "$message" plan follow wan up "1mbit-$typed"
		refuses "$message" plan shape wan up 1mbit capacity "$typed"
	done <<-END
		19000|19000kbit or 19000bit
		95|95kbit or 95mbit
		40mbps|40mbit for bits, or 40MBps for bytes
		800kbps|800kbit for bits, or 800KBps for bytes
		40 MB/s|40mbit for bits
		19.000 kbit/s|19000kbit or 19000bit
		1,000Mbps|1000mbit or 1000kbit
		19 000 kbit|write a rate
		1.000.000kbit|no marks
		500T|out of range
	END
}

test_a_word_may_be_for_one_direction()
{
	reads "wan up 1Mbit wash wan down 5Mbit wash" shape wan up 1mbit wash down 5mbit
	reads "wan up 1Mbit ack-filter wan down 5Mbit mq wash" \
		shape wan up 1mbit down 5mbit up: ack-filter down: wash mq
	reads "wan up 1Mbit overhead 22 mpu 64 noatm wan down 5Mbit overhead 18 mpu 64 noatm" \
		shape wan up 1mbit up: ether-vlan down 5mbit docsis
	reads "wan up 1Mbit-2Mbit wan down 5Mbit-5Mbit wash" \
		follow wan down: wash up 1mbit-2mbit down 5mbit
	refuses 'has no rate' plan shape wan up 1mbit down: wash
	refuses 'write "up:"' plan shape wan up 1mbit up wash
	refuses 'takes no colon' plan shape wan up: 1mbit
	refuses 'space after the colon' plan shape wan up 1mbit up:wash
	refuses 'own bandwidth' plan shape wan up 1mbit up: bandwidth 2mbit
}

test_a_file_reads_the_same_however_it_was_saved()
{
	local text encoding

	while read -r text; do
		for encoding in UTF-8 UTF-16LE UTF-16BE; do
			printf '\xef\xbb\xbf%b' "$text" | iconv -f UTF-8 -t $encoding >"$TMP/file"
			reads "wan up 19Mbit wan down 95Mbit" -f "$TMP/file" shape wan
		done
	done <<-'END'
		WORDS=up 19mbit down 95mbit\n
		# \xc4\x8d\r\n\r\nWORDS="up 19mbit down 95mbit"  # the line\r\n
		export WORDS = 'up 19mbit\n\tdown 95mbit'\nOTHER=1\n
		WORDS=up 1mbit\n; newer\nWORDS=up 19mbit \\\r\n  down 95mbit
		WORDS=\xe2\x80\x9cup 19\xc2\xa0Mbit/s, down 95\xc2\xa0Mbit/s\xe2\x80\x9d
		Up 19 Mbps\rDown 95 Mbps\r
		sudo pdrrctl shape dev wan up 19mbit down 95mbit\n
	END
	printf 'up 1mbit-2mbit\r\ntc class add \\\r\n dev wan\r\n' >"$TMP/file"
	reads "wan up 1Mbit-2Mbit class add dev wan" -f - follow wan <"$TMP/file"
}

test_a_file_that_cannot_be_right_is_explained()
{
	echo 'pdrrctl shape lan up 1mbit' >"$TMP/file"
	refuses ':1: this file is for "pdrrctl shape wan"' plan -f "$TMP/file" shape wan
	printf 'WORDS=up 1mbit\ndown 5mbit\n' >"$TMP/file"
	require_match "$(plan -f "$TMP/file" shape wan 2>&1)" ':2: note: ignored'
	printf 'up 1mbit \e[2J' >"$TMP/file"
	refuses 'word "\\x1b\[2J"' plan -f "$TMP/file" shape wan
	printf 'u\0p\0' >"$TMP/file"
	refuses 'not plain text' plan -f "$TMP/file" shape wan
	refuses 'cannot read .*absent' plan -f "$TMP/absent" shape wan
	refuses 'give a rate' plan -f /dev/null shape wan
	refuses 'only the device' plan -f /dev/null shape wan up 1mbit
}

# upgrade USAGE: as where the installed pdrrctl prints that, with $TMP for /etc.
upgrade()
{
	echo "$1" >"$TMP/usage"
	{
		echo "pdrrctl() { cat $TMP/usage; }"
		sed "s|/etc/|$TMP/|g" "$TOP/packaging/migrate-rates.sh"
	} | busybox sh >"$TMP/said"
}

test_an_upgrade_keeps_the_values_of_saved_rates()
{
	mkdir "$TMP/pdrr" "$TMP/config"
	echo 'WORDS="up 5mbps down 40Mbps capacity 900000"' >"$TMP/pdrr/a.shape"
	printf '# up 5mbps\nWORDS=up 2000000 down 1.000gbit\r\n' >"$TMP/pdrr/b.shape"
	echo 'WORDS=up 19.000kbit-1Mbps down 100kbps-9000000 limit 1000' >"$TMP/pdrr/c.follow"
	printf "config follow 'wan'\n\toption up '1mbps-2Mbps'\n" >"$TMP/config/pdrr-follow"
	upgrade 'pdrrctl stop DEV'
	require_match "$(<"$TMP/said")" 'a.shape: rates are respelled.*down 40MBps'
	reads "a up 40Mbit capacity 900Kbit a down 320Mbit capacity 900Kbit" \
		-f "$TMP/pdrr/a.shape" shape a
	reads "b up 2Mbit b down 1Gbit" -f "$TMP/pdrr/b.shape" shape b
	reads "c up 19Kbit-8Mbit limit 1000 c down 800Kbit-9Mbit limit 1000" \
		-f "$TMP/pdrr/c.follow" follow c
	reads "d up 8Mbit-16Mbit" follow d up "$(awk -F"'" '/up/ { print $2 }' "$TMP"/config/*)"
	require_match "$(<"$TMP/pdrr/b.shape")" '^# up 5mbps'

	echo 'up 40Mbps' >"$TMP/pdrr/a.shape"
	sed -i 's/2MBps/20Mbps/' "$TMP/config/pdrr-follow"
	upgrade "$(plan --help)"
	require_equal "$(<"$TMP/said")" "" "the next upgrade"
	cp "$TOP/packaging/openwrt/sch-pdrr/tools/etc/config/pdrr-follow" "$TMP/config"
	echo "option up 40Mbps" >>"$TMP/config/pdrr-follow"
	upgrade "$(plan --help)"
	require_equal "$(<"$TMP/said")" "" "a new installation"
}

run_plain_cases "$@"
