# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Which cases a script has, and their results as KTAP.

# A case ends with one of kselftest's codes.  Any other is a failure.
KSFT_XFAIL=2
KSFT_SKIP=4

# The cases in the order of the script.
list_cases()
(
	shopt -s extdebug
	for name in $(compgen -A function); do
		[[ $name != @(test|long|bench)_* ]] || declare -F "$name"
	done | sort -k2n | cut -d' ' -f1
)

# select_cases [--short | --long | --only-long | --first | PART-OF-A-NAME... | NAME:ARGUMENT:...]
select_cases()
{
	local name part

	[[ ${1-} != *:* ]] || { printf '%s\n' "$@"; return; }
	for name in $(list_cases); do
		case ${1---short} in
		--short)	[[ $name == long_* ]] || echo "$name" ;;
		--long)		echo "$name" ;;
		--only-long)	[[ $name != long_* ]] || echo "$name" ;;
		--first)	[[ $name == long_* ]] || { echo "$name"; return; } ;;
		*)		for part; do
					[[ $name != *"$part"* ]] || { echo "$name"; break; }
				done ;;
		esac
	done
}

# report_cases RUNNER REPLAY CASE...: "RUNNER CASE" runs one, and "REPLAY CASE" is the command
# that a reader is given to run it again.  Returns the script's status.
report_cases()
{
	local name title number=0 status=$KSFT_SKIP result

	echo "KTAP version 1"
	echo "1..$(($# - 2))"
	for name in "${@:3}"; do
		title="$((++number)) ${name#*_}"
		title=${title//_/ }
		"$1" "$name"
		result=$?
		case $result in
		0)		echo "ok $title" ;;
		"$KSFT_XFAIL")	echo "ok $title # XFAIL" ;;
		"$KSFT_SKIP")	echo "ok $title # SKIP" ;;
		*)		echo "# replay: $2 $name"
				echo "not ok $title"
				status=1 ;;
		esac
		((status == 1 || result == KSFT_SKIP)) || status=0
	done
	return "$status"
}
