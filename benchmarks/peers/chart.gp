# Draws peers.csv, in the current folder, as peers.svg.
set terminal svg size 1050,400 font 'Liberation Sans,13' background 'white'
set output 'peers.svg'
set datafile separator ','
set logscale xy
set format x '10^{%T}'
set xrange [1e-7:1e-1]
set xtics 1e-7, 100
set yrange [0.1:10000]
set grid
set xlabel 'worst error, as a share of the envelope'
peers = 'seekbench Odeint Odeint heyoka heyoka Diffrax SciPy'
settings = 'simd dopri5 fehlberg78 "2 vectors" "4 vectors" Dopri8 DOP853'
colours = '#000000 #0072B2 #56B4E9 #D55E00 #E69F00 #009E73 #CC79A7'
set multiplot layout 1,3 margins 0.1,0.83,0.15,0.89 spacing 0.05
do for [w in 'paper demo dimension8'] {
  set title w
  set ylabel (w eq 'paper' ? 'microseconds per dither cycle' : '')
  if (w eq 'dimension8') { set key at screen 0.835,0.9 left Left reverse samplen 2 } else { unset key }
  plot for [i=1:7] 'peers.csv' skip 1 \
    using (strcol(1) eq w && strcol(3) eq word(settings, i) ? $5 : NaN):6 \
    with linespoints lw (i == 1 ? 3 : 1.5) pt 2*i+3 ps 0.6 lc rgb word(colours, i) \
    title word(peers, i) . ' ' . word(settings, i)
}
unset multiplot
