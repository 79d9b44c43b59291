# SPDX-License-Identifier: GPL-2.0
# Usage: awk -v rate=BYTES/S -v overhead=N -v mpu=N -v framing=WORD -f spacing.awk FILE...
#
# From the frames tool's record of a shaped burst: the time until the next frame
# left is what each was charged.  Prints the worst difference from the link's
# formula, in bytes, and from the second file, in per cent.

function formula(size)
{
	size += overhead
	if (size < mpu)
		size = mpu
	if (framing == "atm")
		return int((size + 47) / 48) * 53
	return framing == "ptm" ? size + int((size + 63) / 64) : size
}

function worse(worst, error)
{
	error = error < 0 ? -error : error
	return error > worst ? error : worst
}

# The first frames keep the link busy until the sender has queued the rest.
FNR > 5 && NR == FNR {
	charged[size] = ($2 - time) * rate / 1e6
	bytes = worse(bytes, charged[size] - formula(size))
	sizes++
}

FNR > 5 && NR > FNR {
	percent = worse(percent, 100 * (($2 - time) * rate / 1e6 / charged[size] - 1))
	compared++
}

{
	time = $2
	size = $3 - 14
}

END {
	printf "sizes=%d\nbytes_off=%.2f\n", sizes, bytes
	printf "compared=%d\npercent_off=%.2f\n", compared, percent
}
