# SPDX-License-Identifier: GPL-2.0
# From a series of flattened dumps: each statistic's mean and extremes, and a table.
$1 == "kind" { chosen = 0 }
$0 == wanted { chosen = ++rows }

chosen && $1 ~ /^(pdrr\.[a-z0-9_]+|backlog|qlen|bytes|packets|drops)$/ {
	key = $1
	sub(/^pdrr\./, "", key)
	value = $2 == "true" ? 1 : $2 + 0
	if (!count[key]++) {
		keys[++columns] = key
		min[key] = max[key] = value
	}
	if (value < min[key])
		min[key] = value
	if (value > max[key])
		max[key] = value
	sum[key] += value
	cell[rows, key] = value
}

END {
	line = "time"
	for (i = 1; i <= columns; i++) {
		key = keys[i]
		line = line " " key
		printf "mean.%s=%.12g\nmin.%s=%.12g\nmax.%s=%.12g\n", key,
		       sum[key] / count[key], key, min[key], key, max[key]
	}
	print line >table
	for (row = 1; row <= rows; row++) {
		getline line <times
		line /= 1e6
		for (i = 1; i <= columns; i++)
			line = line " " (cell[row, keys[i]] + 0)
		print line >table
	}
}
