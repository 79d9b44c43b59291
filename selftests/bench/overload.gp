# SPDX-License-Identifier: GPL-2.0
# Draws overload.svg from what overload.sh has left in the current folder.
set terminal svg size 900,340 font "sans,13" background "white"
set output "overload.svg"
set termoption noenhanced
set border 3 linecolor "#666666"
set tics nomirror scale 0.5
set grid ytics linecolor "#dddddd" linetype 1
set key top left samplen 2
set xlabel "seconds"
set xrange [0:24]
set yrange [0:*]
set multiplot layout 1, 2

set title "How long each transfer took once connected"
set ylabel "seconds"
plot "overload-cake.dat" pointtype 7 pointsize 0.4 linecolor "#cc79a7" title "cake", \
     "overload-pdrr.dat" pointtype 7 pointsize 0.4 linecolor "#0072b2" title "pdrr"

set title "pdrr's fair rate"
set ylabel "Mbit/s"
set yrange [0:3]
set key top right
plot "overload-gauges.dat" using "time":(column("fair_rate") * 8e-6) with lines linewidth 2 \
	linecolor "#009e73" notitle, 1 dashtype 2 linecolor "#666666" title "min_fair_rate"
unset multiplot
