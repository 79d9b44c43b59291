#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# In homes, pdrr is noticeably worse than cake no more often than cake is against itself.
# Numbers up to 1000 are for tuning, and are neither judged nor reported.
# shellcheck source=selftests/lib/host.sh
source "$(dirname "$0")/../lib/host.sh"

# play_homes ARGUMENT...: those of run.sh.
play_homes()
{
	"$SELFTESTS/homes/run.sh" -o "$TMP/homes" "$@"
	load "$TMP/homes/tally"
	expect 'pdrr.worse <= noise.worse'
	expect 'pdrr.severe == 0'
	expect 'pdrr.better >= homes * 2 / 3'
}

test_ten_homes()
{
	play_homes 1001-1010
}

long_200_homes()
{
	play_homes 1001-1200
}

long_homes_with_cakes_words()
{
	play_homes -w 1201-1230
}

run_plain_cases "$@"
