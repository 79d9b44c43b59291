# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Assertions.  Each prints what it expected and what it measured, and a case goes
# on after a failure.  Expressions are awk's, and may name any key of M.

pass()
{
	echo >>"$TMP/passed"
	note "ok: $*"
}

fail()
{
	echo >>"$TMP/failed"
	note "FAILED: $*"
}

# Set FILLED to an expression with the measurements in place of their names.
fill()
{
	local rest=$1 name value pattern='([0-9.]+(e[-+]?[0-9]+)?)|([A-Za-z_][A-Za-z0-9_.]*\(?)'

	FILLED=
	while [[ $rest =~ $pattern ]]; do
		name=${BASH_REMATCH[0]} value=$name
		if [[ ${BASH_REMATCH[3]} && $name != *\( ]]; then
			value=${M[$name]-}
			case $value in
			true | yes)	value=1 ;;
			false | no)	value=0 ;;
			[0-9]*)		;;
			-[0-9]*)	value="($value)" ;;
			*)		FILLED="$name is ${value:-not measured}"
					return 1 ;;
			esac
		fi
		FILLED+=${rest%%"$name"*}$value
		rest=${rest#*"$name"}
	done
	FILLED+=$rest
}

# calc EXPRESSION [FORMAT]: print its value.  abs(), min() and max() are known.
calc()
{
	fill "$1" || { echo "# $FILLED" >&2; return 1; }
	awk "function abs(x) { return x < 0 ? -x : x }
	     function min(x, y) { return x < y ? x : y }
	     function max(x, y) { return x > y ? x : y }
	     BEGIN { printf \"${2:-%.10g}\\n\", ($FILLED) }"
}

holds()
{
	fill "$1" && [[ $(calc "$FILLED") == 1 ]]
}

# judge CONDITION TEXT
judge()
{
	if holds "$1"; then pass "$2 [$FILLED]"; else fail "$2 [$FILLED]"; fi
}

# timed TEXT: on a clock that cannot be trusted, a check is neither passed nor failed.
timed()
{
	((!PDRR_TIMING)) || return 0
	echo >>"$TMP/unjudged"
	note "not judged on this clock: $1"
	return 1
}

# require CONDITION [WHAT]: it must hold however slow the machine is.
require()
{
	judge "$1" "${2:+$2: }$1"
}

# expect CONDITION [WHAT]: it must hold where the clock can be trusted.
expect()
{
	! timed "$1" || require "$@"
}

# near MEASURED IDEAL PERCENT: print that as a condition.
near()
{
	echo "abs(($1) - ($2)) <= abs($2) * $3 / 100"
}

# expect_near MEASURED IDEAL PERCENT [WHAT]
expect_near()
{
	! timed "$1" || judge "$(near "$@")" "${4:+$4: }$1 within $3% of $2"
}

# xfail MARK FIGURE [WHAT]: a mark that pdrr is known to miss.  That is an expected
# failure while the second condition, the figure that it has reached, still holds.
xfail()
{
	local missed

	timed "$1" || return 0
	if holds "$1"; then
		pass "${3:+$3: }$1 [$FILLED]"
		return
	fi
	missed="${3:+$3: }$1 [$FILLED]"
	if holds "$2"; then
		echo >>"$TMP/xfailed"
		note "XFAIL: $missed"
	else
		fail "$missed, and worse than the known $2 [$FILLED]"
	fi
}

# require_equal MEASURED EXPECTED [WHAT]: for text.
require_equal()
{
	if [[ $1 == "$2" ]]; then
		pass "${3:+$3: }$2"
	else
		fail "${3:+$3: }expected '$2', got '$1'"
	fi
}

# require_match TEXT REGEX [WHAT]
require_match()
{
	if [[ $1 =~ $2 ]]; then
		pass "${3:+$3: }/$2/"
	else
		fail "${3:+$3: }expected /$2/, got '${1//$'\n'/ }'"
	fi
}

expect_match()
{
	! timed "/$2/" || require_match "$@"
}

# succeeds COMMAND...
succeeds()
{
	local output

	if output=$("$@" 2>&1); then
		pass "$*"
	else
		fail "$*: ${output//$'\n'/ }"
	fi
}

# refuses REGEX COMMAND...: the command fails, with a message that matches.
refuses()
{
	local output

	if output=$("${@:2}" 2>&1); then
		fail "${*:2}: expected a refusal"
	else
		require_match "$output" "$1" "${*:2}"
	fi
}
