#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: run.sh [-w] [-o DIR] NUMBER|FIRST-LAST...
#
# Play the homes of these numbers under pdrr, and under cake as the measure of noise.
# Both are judged against cake with another seed.  cake's results are kept for next time.
#
#   -w      give both qdiscs some of cake's words too: tins, a host mode, an ACK filter
#   -o DIR  leave the results here (build/homes), and the counts in DIR/tally
set -euo pipefail
# shellcheck source=selftests/lib/jobs.sh
source "$(dirname "$0")/../lib/jobs.sh"

HOMES=$TOP/selftests/homes
PLAY=selftests/homes/play.sh

# All that cake's results follow from
recipe()
{
	cat "$TOP"/selftests/{tools/traffic/*,lib.sh,lib/{line,links,network}.sh,guest/{init,uml.config}} \
		"$HOMES"/{draw.awk,play.sh} | sha256sum | cut -c-16
}

# play DIR SEED KIND: the homes that DIR lacks, spread over the CPUs.
play()
{
	local home slot=0 cases=()

	for home in "${numbers[@]}"; do
		[[ -s $1/$home.$3 ]] || cases[slot++ % JOBS]+=" bench_home:$home:$3$words"
	done
	for slot in "${!cases[@]}"; do
		# shellcheck disable=SC2086
		PDRR_SEED=$2 PROGRESS='/^not ok/p' \
			job "$3-$2-$slot" "$GUEST" -o "$1" $PLAY ${cases[slot]} >&2
	done
}

# judge NAME DIR KIND: print what differs from cake in each home, and count the homes.
judge()
{
	local home verdicts verdict
	local -A count=([worse]=0 [severe]=0 [better]=0)

	for home in "${numbers[@]}"; do
		[[ -s $2/$home.$3 && -s $kept/$seed/$home.cake ]] || die "home $home did not run; see $LOGS"
		verdicts=$(awk -F= -f "$HOMES/judge.awk" "$2/$home.$3" "$kept/$seed/$home.cake")
		for verdict in worse severe better; do
			! grep -qE "^(${verdict/worse/worse|severe}) " <<<"$verdicts" || ((++count[$verdict]))
		done
		if [[ $1 == pdrr ]] && verdicts=$(grep -v -e ^better -e '^$' <<<"$verdicts"); then
			grep -h "^# home $home:" "$LOGS"/pdrr-*.log
			echo "#   ${verdicts//$'\n'/$'\n#   '}"
			echo "#   replay: PDRR_SEED=$seed selftests/homes/run.sh${words:+ -w} $home"
		fi
	done
	for verdict in worse severe better; do
		echo "$1.$verdict=${count[$verdict]}"
	done >>"$out/tally"
	echo "# $1: of ${#numbers[@]} homes, ${count[worse]} are worse than under cake," \
		"${count[severe]} severely, and ${count[better]} are better"
}

words='' out=$BUILD/homes seed=${PDRR_SEED:-1}
while getopts wo: option; do
	case $option in
	w)	words=:words ;;
	o)	out=$(realpath -m "$OPTARG") ;;
	*)	exit 2 ;;
	esac
done
shift $((OPTIND - 1))
[[ "$* " =~ ^([1-9][0-9]*(-[1-9][0-9]*)?\ )+$ ]] ||
	die "usage: run.sh [-w] [-o DIR] NUMBER|FIRST-LAST..."
mapfile -t numbers < <(for range; do seq "${range%-*}" "${range#*-}"; done)
kept=$CACHE/homes/$(recipe)${words/:/-}

LOGS=$out/logs
mkdir -p "$LOGS"
rm -f "$out"/{tally,*.pdrr,*.pdrr.tc} "$LOGS"/*.log
cd "$TOP"
prepare uml
play "$out" $((seed + 1)) pdrr
play "$kept/$seed" "$seed" cake
play "$kept/$((seed + 1))" $((seed + 1)) cake
wait
echo "homes=${#numbers[@]}" >"$out/tally"
judge pdrr "$out" pdrr
judge noise "$kept/$((seed + 1))" cake
echo "# pdrr's figures are in $out, and cake's in $kept"
