#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Kernel: uml
# Any line of cake's loads, and its tins take the same packets.
# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib/links.sh
source "$LIB/links.sh"

CHOICES='unlimited,bandwidth 8kbit,bandwidth 1234567bit,bandwidth 95mbit,bandwidth 400gbit
besteffort,diffserv3,diffserv4,diffserv8,precedence
flowblind,srchost,dsthost,hosts,flows,dual-srchost,dual-dsthost,triple-isolate
nat,nonat
wash,nowash
ingress,egress
ack-filter,ack-filter-aggressive,no-ack-filter
split-gso,no-split-gso
rtt 1us,datacentre,lan,metro,internet,rtt 12345us,satellite,interplanetary,rtt 4294s
raw,raw overhead 18,raw atm,ptm,overhead -64,overhead 256 mpu 256,docsis,conservative,ethernet
,memlimit 1,memlimit 5000,memlimit 32mb,memlimit 4294967295
,fwmark 0xff,fwmark 0xff000000,fwmark 0xffffffff'

# The first lines go through every choice in turn, and the others mix them.
cake_commands()
{
	awk -F, -v seed="$PDRR_SEED" '{
		count[NR] = NF
		for (i = 1; i <= NF; i++)
			word[NR, i] = $i
	} END {
		srand(seed)
		for (n = 0; n < 200; n++) {
			printf "qdisc add dev wan root handle 1: cake"
			for (i = 1; i <= NR; i++)
				printf " %s", word[i, 1 + (n < 9 ? n : int(rand() * 1000)) % count[i]]
			print "\nqdisc show dev wan\nqdisc del dev wan root"
		}
	}' <<<"$CHOICES"
}

modes_in()
{
	grep -owE 'besteffort|diffserv.|precedence|flow(s|blind)|[a-z-]*hosts?|triple-isolate' "$1"
	grep -oE ' ((no)?(nat|wash)|(no-)?ack-filter[a-z-]*|fwmark [^ ]*)' "$1" | sort | uniq -c
}

test_every_line_that_cake_prints_is_taken()
{
	cake_commands | tc -batch - | sed -n 's/^qdisc cake .* refcnt [0-9]* //p' >"$TMP/cake"
	require_equal "$(wc -l <"$TMP/cake")" 200 "lines"
	awk '{ print "qdisc add dev wan root handle 1: pdrr", $0
	       print "qdisc show dev wan\nqdisc del dev wan root" }' "$TMP/cake" |
		tc -batch - >"$TMP/pdrr" 2>"$TMP/messages" || true
	require_equal "$(sed '/^pdrr: note: /d' "$TMP/messages")" "" "errors"
	succeeds cmp <(modes_in "$TMP/cake") <(modes_in "$TMP/pdrr")
	# Each is also a change from the one before.
	sed 's/^/qdisc replace dev wan root handle 1: pdrr /' "$TMP/cake" >"$TMP/changes"
	succeeds tc -batch "$TMP/changes"
}

# The bytes that each tin of the qdisc on wan has sent.
tins()
{
	tc -s -j qdisc show dev wan | jq -c '.[0] | .tins // .pdrr.classes | map(.sent_bytes)'
}

# A packet's size grows with the square of its code point, so no two mistakes cancel.
test_each_code_point_goes_to_the_same_tin()
{
	local preset kind

	awk 'BEGIN { for (i = 0; i < 128; i++)
		print i % 2 ? 4 : 6, int(i / 2) * 4, 60 + i + int(i * i / 13) }' |
		udp_frames >"$TMP/frames"
	for preset in diffserv3 diffserv4 diffserv8 precedence; do
		for kind in cake pdrr; do
			use_qdisc ${kind/cake/new_cake} 100mbit $preset
			frames 200 router/wan router/wan <"$TMP/frames" >/dev/null
			tins >"$TMP/$kind"
		done
		require_equal "$(<"$TMP/pdrr")" "$(<"$TMP/cake")" $preset
	done
}

test_marks_priorities_and_actions_choose_the_same_tin()
{
	local kind

	for kind in cake pdrr; do
		use_qdisc ${kind/cake/new_cake} 100mbit diffserv4 fwmark 0xf00
		tc filter add dev wan parent 1: protocol ip u32 match ip dport 7000 0xffff \
			action skbedit priority 1:3
		run_traffic time=0.2 udp inject pps=100 packets=5 \
			a: size=100 mark=0x1101 tos=184 b: size=210 mark=0x400 priority=0x10001 \
			c: size=430 mark=0x900 tos=32 d: size=870 priority=0x10004 \
			e: size=1000 port=7000 f: size=1400 mark=0x3
		tins >"$TMP/$kind"
	done
	require_equal "$(<"$TMP/pdrr")" "$(<"$TMP/cake")"
}

classes()
{
	tc class show dev wan | sed 's/^class pdrr \([^ ]*\) .* name \([^ ]*\).*/\1=\2/' | sort | xargs
}

test_presets_change_under_load_and_besteffort_removes_them()
{
	use_qdisc pdrr 4mbit diffserv3 aqm none
	require_equal "$(classes)" "1:1=bulk 1:2=best-effort 1:3=voice"
	start_traffic time=0.6 drain=1 load: udp flows=4 rate=1500kbit
	pause 0.3
	tc qdisc change dev wan root pdrr diffserv4
	wait_traffic
	require "load.loss == 0 && load.max > 100"
	require_equal "$(classes)" "1:1=bulk 1:2=best-effort 1:3=video 1:4=voice"
	require_match "$(tc -s qdisc show dev wan)" 'Class +rate .* :1 bulk +6.25% .* :4 voice +25% '
	require_equal "$(tc -s qdisc show dev wan | awk 'NR > 1 && length > 80')" "" "long lines"

	tc filter add dev wan parent 1: protocol ip u32 match ip dport 80 0xffff classid 1:4
	refuses filter tc qdisc change dev wan root pdrr diffserv3
	tc filter del dev wan parent 1:
	tc class add dev wan parent 1: classid 1:8 pdrr name bulk
	refuses 'class ids' tc qdisc change dev wan root pdrr diffserv8
	tc qdisc change dev wan root pdrr besteffort
	require_equal "$(classes)" "1:8=bulk"
}

run_cases "$@"
