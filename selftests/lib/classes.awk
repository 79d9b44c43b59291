# SPDX-License-Identifier: GPL-2.0
# "tc -s class show" as cMINOR.KEY=VALUE lines, since tc 6.1 has no JSON for classes.
# Settings are cMINOR.options.KEY.
BEGIN {
	n = split("bit 0.125 kbit 125 mbit 125e3 gbit 125e6 tbit 125e9 us 1 ms 1e3 s 1e6 " \
		  "% 0.01 b 1 kb 1024 mb 1048576 gb 1073741824 p 1", list)
	for (i = 1; i < n; i += 2)
		scale[list[i]] = list[i + 1]
}

function put(key, text,    unit)
{
	unit = tolower(text)
	if (sub(/^[0-9.]+/, "", unit) && unit in scale)
		text = sprintf("%.12g", substr(text, 1, length(text) - length(unit)) * scale[unit])
	print class "." key "=" text
}

function pairs(prefix, first,    i)
{
	for (i = first; i < NF; i++)
		if ($i ~ /^[a-z][a-z0-9_]*$/ && $(i + 1) ~ /^([0-9]|true$|false$|yes$|no$)/)
			put(prefix $i, $(i + 1))
}

$1 == "class" {
	class = "c" substr($3, index($3, ":") + 1)
	put("kind", $2)
	pairs("options.", 4)
	next
}

$1 == "Sent" {
	put("bytes", $2)
	put("packets", $4)
	put("drops", substr($7, 1, length($7) - 1))
	next
}

$1 == "backlog" {
	put("backlog", $2)
	put("qlen", $3)
	next
}

{ pairs($1 == "in_force" ? "in_force." : "", 1) }
