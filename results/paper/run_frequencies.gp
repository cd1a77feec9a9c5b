# Run "gnuplot run_frequencies.gp" in this folder for the PDF; add -e "format='svg'" first for the SVG.
if (!exists("format")) format = 'pdf'
set encoding utf8
if (format eq 'pdf') { set terminal pdfcairo size 3.5in, 2.15in font 'Liberation Sans,8' fontscale 0.75 linewidth 0.85 }
if (format eq 'svg') { set terminal svg size 504, 310 dynamic font 'Liberation Sans,15' fontscale 1 linewidth 1.2 background 'white' }
marks = format eq 'pdf' ? 0.6 : 1
spare = format eq 'pdf' ? 0 : -0.3  # the SVG terminal overrates the width of text
set output 'run_frequencies.'.format
data = 'run_frequencies.csv'
set datafile separator comma
set border 3
set tics nomirror out scale 0.6, 0.3
set grid xtics ytics linetype 1 linewidth 0.4 linecolor '#E0E0E0'
unset key

set tmargin at screen 0.884
set key at screen 0.55, 0.99 center top vertical maxrows 1 Left reverse samplen 2.5 noenhanced width 2*spare
set logscale y
set format y '10^{%T}'
set yrange [1.642e+00:9.165e+04]
set ytics 1e1
set xrange [-0.0006389073321892975:50.000161743294285]
set xlabel 'Time'
set ylabel 'Frequency (rad/s)'
plot data skip 1 using 1:2 with lines linewidth 2 linecolor '#0072B2' title 'x1', \
     data skip 1 using 1:3 with lines linewidth 1 linecolor '#0072B2' dashtype (5,3) notitle, \
     data skip 1 using 1:4 with lines linewidth 2 linecolor '#7FB8D8' title 'x2', \
     data skip 1 using 1:5 with lines linewidth 1 linecolor '#7FB8D8' dashtype (5,3) notitle
