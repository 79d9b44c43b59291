# SPDX-License-Identifier: GPL-2.0
# Draws scenarios.svg from what scenarios.sh has left in the current folder.
set terminal svg size 1200,840 font "sans,13" background "white"
set output "scenarios.svg"
kinds = "pfifo fq_codel cake pdrr"
color(i) = i == 1 ? 0x999999 : i == 2 ? 0xe69f00 : i == 3 ? 0xcc79a7 : 0x0072b2
set termoption noenhanced
set border 3 linecolor "#666666"
set tics nomirror scale 0.5
set multiplot

# The first figure of each table, as bars.
array scenario = ["home", "frames", "page", "outlast", "crowd", "streams", "flood"]
array heading = ["Home: a call's delay\np99 in ms, beside 16 downloads (log)", \
		 "Frames: a video call's delay\np99 in ms, beside 16 downloads (log)", \
		 "Page: the time for 100 kB\nin ms, beside 32 downloads (log)", \
		 "Outlast: a stream's loss\nin %, once 8 downloads begin", \
		 "Crowd: clean calls\nof 100, beside 2,000 flows", \
		 "Streams: clean streams\nof 40, where 19 fit", \
		 "Flood: TCP goodput\nin Mbit/s, on a link of 20"]
array top = [5000, 5000, 10000, 100, 120, 22, 22]
set style fill solid noborder
set boxwidth 0.7
set xrange [0.4:4.6]
set xtics font ",10" scale 0
unset ytics
set border 1
unset key
set size 0.25, 0.3
do for [s = 1:7] {
	values = system("awk -F'|' 'NR == 3 { gsub(/[(][^)]*[)]/, \"\"); print $3 $4 $5 $6 }' " . \
			scenario[s] . ".md")
	set origin (s - 1) % 4 * 0.25, s <= 4 ? 0.7 : 0.4
	set title heading[s] font ",12"
	if (s <= 3) { set logscale y } else { unset logscale y }
	set yrange [s <= 2 ? 0.1 : s == 3 ? 10 : 0:top[s]]
	plot sample [i = 1:4:1] "+" using (i):(real(word(values, int(i)))):(color(i)): \
		xtic(word(kinds, int(i))) with boxes linecolor rgb variable, \
	     [i = 1:4:1] "+" using (i):(real(word(values, int(i)))):(word(values, int(i))) \
		with labels offset 0, 0.6
}

set size 0.333, 0.39
set border 3
set xtics auto font ",13" scale 0.5
set ytics auto nomirror
set grid ytics linecolor "#dddddd" linetype 1
set xlabel "seconds" offset 0, 0.5
set bmargin 6
set key at screen 0.84, 0.02 center bottom maxrows 1 samplen 1 width -2 reverse Left font ",11"
set xrange [0:6]
set yrange [0:25]
set ylabel "Mbit/s"
set origin 0.666, 0
set title "Flood from second 2: TCP goodput"
plot for [i = 1:4] "flood-" . word(kinds, i) . ".dat" using "time":"bulk.rate" \
	with lines linewidth 2 linecolor rgb color(i) title word(kinds, i)

set yrange [0:105]
set ylabel "% of the link"
do for [s = 6:7] {
	gauges = scenario[s] . "-gauges.dat"
	set origin (s - 6) * 0.333, 0
	set xrange [0:s == 6 ? 11 : 6]
	if (s == 6) { set key at screen 0.35, 0.02 } else { unset key }
	set title (s == 6 ? "Streams" : "Flood from second 2") . ": pdrr's gauges"
	plot gauges using "time":(105 * (1 - column("admitting"))) with fillsteps \
		fillcolor "#f2e6d9" title "not admitting", \
	     "" using "time":(100 * column("priority_load")) with lines linewidth 2 \
		linecolor "#0072b2" title "priority load", \
	     "" using "time":(100 * column("fair_rate") / column("capacity")) with lines \
		linewidth 2 linecolor "#009e73" title "fair rate"
}
unset multiplot
