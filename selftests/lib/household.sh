# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Random households: a seed draws a link and its users, and the same traffic runs under
# two qdiscs.  docs/testing.md lists the choices.

# draw_household SEED [stream]: set UP, DOWN (kbit/s), RTT (ms), HOSTS (1 for host
# fairness) and the array USERS, the traffic tool's groups.  With $CAKE_WORDS set, also
# draw tins, a host mode and an ACK filter into the array WORDS, and mark some users.
draw_household()
{
	{
		read -r UP DOWN RTT HOSTS
		read -ra USERS
		read -ra WORDS
	} < <(awk -v seed="$1" -v stream="${2-}" -v cake="${CAKE_WORDS-}" \
		-f "$TOP/selftests/lib/household_draw.awk")
}

# run_household FILE KIND [OPTION...]: shape both directions, and save the results.
run_household()
{
	local up=flows down=flows

	((!HOSTS)) || up=dual-srchost down=dual-dsthost
	set_rtt "$RTT"
	DEV=wan use_qdisc "$2" "${UP}kbit" $up "${WORDS[@]}" "${@:3}"
	DEV=lan use_qdisc "$2" "${DOWN}kbit" $down "${WORDS[@]}" "${@:3}"
	traffic seed="$PDRR_SEED" time=16 warmup=5 drain=1 lazy "${USERS[@]}" >"$1"
}

# judge_household FILE PEER-FILE: a line "worse|better|traded FACTOR TEXT" for each
# figure that clearly differs.
judge_household()
{
	awk -F= -v up="$UP" -v down="$DOWN" -v rtt="$RTT" \
		-f "$TOP/selftests/lib/household_judge.awk" "$@"
}

# tally NAME FILE PEER-FILE: print the verdicts, and count the household in M[NAME.worse],
# NAME.better, NAME.traded, and NAME.triple if it is worse by a factor of three.
tally()
{
	local verdict factor text key
	local -A found=()

	while read -r verdict factor text; do
		note "  $1: $verdict: $text"
		found[$verdict]=1
		[[ $verdict != worse ]] || ((factor < 3)) || found[triple]=1
	done < <(judge_household "$2" "$3")
	for key in worse better traded triple; do
		M[$1.$key]=$((${M[$1.$key]-0} + ${found[$key]-0}))
	done
	WORSE=${found[worse]-}
}

# households "SEED..." NAME=WORDS...: run each household under cake and then under each
# NAME, such as off="pdrr admission off".  With $STREAM set, a stream comes first.
households()
{
	local PDRR_SEED rival words seed

	for seed in $1; do
		PDRR_SEED=$seed
		draw_household "$seed" "${STREAM-}"
		note "household $seed: $UP up, $DOWN down, $RTT ms, hosts $HOSTS:" \
			"${WORDS[*]} ${USERS[*]}"
		run_household "$TMP/cake" cake
		for rival in "${@:2}"; do
			read -ra words <<<"${rival#*=}"
			run_household "$TMP/rival" "${words[@]}"
			tally "${rival%%=*}" "$TMP/rival" "$TMP/cake"
			[[ ! $WORSE ]] || note "  replay: PDRR_HOUSEHOLDS=$seed selftests/guest/run.sh" \
				"selftests/bench/households.sh ${STREAM:-plain}"
		done
	done
}
