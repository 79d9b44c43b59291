# SPDX-License-Identifier: GPL-2.0
# Draws follow.svg from what follow.sh has left in the current folder.
set terminal svg size 900,560 font "sans,13" background "white"
set output "follow.svg"
set termoption noenhanced
set border 3 linecolor "#666666"
set tics nomirror scale 0.5
set grid ytics linecolor "#dddddd" linetype 1
set key top left horizontal samplen 1 width -1 font ",11"
set datafile missing "nan"
set xrange [5:45]
array names = ["unshaped", "cake", "follow"]
array titles = ["none", "cake", "follow"]
array colors = ["#e69f00", "#cc79a7", "#0072b2"]
data(kind, i) = sprintf("follow-%s-%s.dat", kind, names[i])
second(x) = floor(column("time") - 0.05) + 0.5
set lmargin 9
set multiplot layout 2, 2 columnsfirst

do for [kind in "lte satellite"] {
	set title sprintf("%s: download, by the second", kind eq "lte" ? "LTE-like" : "Satellite-like")
	set ylabel "Mbit/s"
	unset xlabel
	unset logscale y
	set yrange [0:65]
	plot "follow-".kind.".dat" using (floor($1) + 0.5):($3 / 10) smooth frequency \
		with filledcurves x1 linecolor "#e4e4e4" title "link", \
	     for [i = 1:3] data(kind, i) \
		using (second(0)):(column("download.rate") / 10) \
		smooth frequency with lines linewidth 2 linecolor rgb colors[i] title titles[i]

	set title "A call's added delay, mean of the peaks"
	set ylabel "ms"
	set xlabel "seconds"
	set logscale y
	set yrange [1:3000]
	plot for [i = 1:3] data(kind, i) \
		using (second(0)):(column("listen.max") < 41 ? 1 : column("listen.max") - 40) \
		smooth unique with lines linewidth 2 linecolor rgb colors[i] notitle
}
unset multiplot
