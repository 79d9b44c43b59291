# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A line whose rates change, and "pdrrctl follow".
# A series is a file of lines "SECOND UP DOWN [RTT]", in Mbit/s and milliseconds.

# shellcheck source=selftests/lib/line.sh
source "$LIB/line.sh"

RANGES=(up 2mbit-100mbit down 2mbit-100mbit)
# shellcheck disable=SC2034
REFLECTOR=(reflector 10.2.0.9)

# play_series SERIES: in the background, from now.
play_series()
{
	local start=${EPOCHREALTIME/.} at up down rtt wait

	while read -r at up down rtt; do
		printf -v wait %.0f "${at}e6"
		wait=$((start + wait - ${EPOCHREALTIME/.}))
		((wait <= 0)) || { printf -v wait %.6f "${wait}e-6"; pause "$wait"; }
		modem_commands "$up" "$down"
		[[ ! $rtt ]] || route_command change "$rtt" >&3
	done <"$1" 3> >(on receiver tc -batch -) | on modem tc -batch - &
}

# draw_series lte|satellite SECONDS: into $TMP/series, from $PDRR_SEED.
draw_series()
{
	awk -v kind="$1" -v seconds="$2" -v seed="$PDRR_SEED" \
		-f "$LIB/modem_series.awk" >"$TMP/series"
}

# start_follow WORD...: its JSON goes to $TMP/log.
start_follow()
{
	: >"$TMP/log"
	pdrrctl -j follow wan "$@" >"$TMP/log" &
	FOLLOWER=$!
	until [[ -s $TMP/log ]]; do
		kill -0 "$FOLLOWER"
		pause 0.05
	done
}

stop_follow()
{
	kill "$FOLLOWER"
	wait "$FOLLOWER"
	pdrrctl stop wan
}

# shape_with_cake UP DOWN
shape_with_cake()
{
	[[ $(ip link) == *ifb0* ]] || add_ifb router wan
	DEV=wan use_qdisc cake "${1}mbit"
	DEV=ifb0 use_qdisc cake "${2}mbit" ingress
}

remove_cake()
{
	tc qdisc del dev wan root
	tc qdisc del dev wan ingress
	ip link del ifb0
}

# load_modem up|down|both SECONDS WARMUP [WORD...]
#
# Play $TMP/series under four TCP flows to two servers, or under $BULK, and a call each way.
# Gives up.use, in per cent of the capacity after the warm-up, and up.p95, the call's
# added delay, and the same for down.  $TMP/steps has each 100 ms.
load_modem()
{
	local groups=() counter up0 up1 down0 down1 bulk=${BULK:-tcp flows=4 dst=1-2 lazy}

	[[ $1 == down ]] || groups+=("upload: $bulk")
	[[ $1 == up ]] || groups+=("download: $bulk reverse")
	play_series "$TMP/series"
	{ pause "$3"; delivered; pause "$(($2 - $3))"; delivered; } >"$TMP/delivered" &
	counter=$!
	# shellcheck disable=SC2048,SC2086
	run_traffic time="$2" warmup="$3" drain=2 series="$TMP/steps" ${groups[*]} \
		talk: udp size=200 pps=50 listen: udp size=200 pps=50 reverse "${@:4}"
	wait "$counter"
	# Only a series that moves the route puts it back: a case may have routes of its own.
	awk '$4 { exit 1 }' "$TMP/series" ||
		route_command change "$MODEM_RTT" | on receiver tc -batch -
	{ read -r up0 down0; read -r up1 down1; } <"$TMP/delivered"
	cat >"$TMP/new" <<-END
		up.p95=${M[talk.p95]}
		up.use=$(calc "8e-4 * ($up1 - $up0) / $(capacity 2 "$3" "$2")")
		down.p95=$(calc "listen.p95 - $MODEM_RTT")
		down.use=$(calc "8e-4 * ($down1 - $down0) / $(capacity 3 "$3" "$2")")
	END
	replace_set modem
}

# Print the bytes of the frames that have reached the far hosts, and the inside ones.
delivered()
{
	local host

	for host in receiver sender; do
		on $host cat /proc/net/dev | awk '$1 == "eth0:" { printf "%s ", $2 }'
	done
	echo
}

# capacity COLUMN FROM TO: print the megabits that $TMP/series has room for.
capacity()
{
	awk -v column="$1" -v from="$2" -v to="$3" '
	function add(until) {
		until = until < to ? until : to
		if (until > from) {
			sum += rate * (until - from)
			from = until
		}
	}
	{ add($1); rate = $column }
	END { add(to); print sum }' "$TMP/series"
}

# read_step up|down FALL RISE MBIT: after load_modem, for a series that falls and then rises
# to MBIT at those seconds.  Gives the seconds until the call's added delay stayed under
# 30 ms, as up.calm, and until a whole second of TCP had 85% of MBIT, as up.risen.
read_step()
{
	local call=talk base=0

	[[ $1 == up ]] || call=listen base=$MODEM_RTT
	awk -v way="$1" -v fall="$2" -v rise="$3" -v wanted="$(calc "0.85 * $4 * 1448 / 1514")" \
		-v call=$call -v base="$base" '
	NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
	$1 > fall && $1 <= rise && !($at[call ".max"] - base < 30) { calm = $1 - fall }
	$1 > rise {
		rates[++n] = $at[way "load.rate"]
		sum += rates[n] - rates[n - 10]
		if (!risen && sum / 10 >= wanted)
			risen = $1 - rise
	}
	END { printf "%s.calm=%g\n%s.risen=%s\n", way, calm, way, risen ? risen : 1000 }' \
		"$TMP/steps" >"$TMP/new"
	replace_set "step.$1"
}

ways()
{
	echo "${1/both/up down}"
}

# The scenarios, with what must hold in them.

# time_steps WAY [WORD...]: 40 Mbit/s, 10 from second 5, and 40 again from second 9.
time_steps()
{
	local way

	printf '%s\n' '0 40 40' '5 10 10' '9 40 40' >"$TMP/series"
	start_follow "${RANGES[@]}" "${@:2}"
	load_modem "$1" 15 0
	stop_follow
	for way in $(ways "$1"); do
		read_step "$way" 5 9 40
	done
}

# Under load both ways, about one probe of the link in twenty makes a queue of over 30 ms.  So
# the median of three runs would now and then be that of a late probe, and not of the fall.
fall_and_rise()
{
	local way

	over_seeds time_steps "$@"
	for way in $(ways "$1"); do
		expect "median.$way.calm <= 3"
		expect "median.$way.risen <= 6"
	done
}

# steady WAY MBIT SECONDS [WORD...]
steady()
{
	local way

	echo "0 $2 $2" >"$TMP/series"
	start_follow "${RANGES[@]}" "${@:4}"
	load_modem "$1" "$3" 5
	stop_follow
	for way in $(ways "$1"); do
		expect "$way.use >= 90"
		expect "$way.p95 < 15"
	done
}

# follow_series WAY SECONDS [WORD...]: once a run with no shaper has been kept as "unshaped".
follow_series()
{
	local way

	start_follow "${RANGES[@]}" "${@:3}"
	load_modem "$1" "$2" 5
	stop_follow
	for way in $(ways "$1"); do
		expect "$way.use >= 70"
		expect "$way.p95 < unshaped.$way.p95 / 5"
	done
}
