# Draws peers.csv, in the current folder, as peers.svg.
set terminal svg size 1050,700 font 'Liberation Sans,13' background 'white'
set output 'peers.svg'
set datafile separator ','
set logscale xy
set format x '10^{%T}'
set xrange [1e-10:1e-1]
set xtics 1e-9, 100
set yrange [0.1:20000]
set grid
peers = 'seekbench Odeint Odeint heyoka Diffrax SciPy'
settings = '"" dopri5 fehlberg78 "" Dopri8 DOP853'
colours = '#000000 #0072B2 #56B4E9 #D55E00 #009E73 #CC79A7'
is(i) = strcol(2) eq word(peers, i) && (word(settings, i) eq '' || strcol(3) eq word(settings, i))
set multiplot layout 2,3 margins 0.1,0.83,0.09,0.94 spacing 0.06,0.12
do for [k=1:6] {
  w = word('paper demo dimension8 functions plant lone', k)
  set title w
  set ylabel (k % 3 == 1 ? 'microseconds per dither cycle' : '')
  set xlabel (k > 3 ? 'worst error, as a share of the envelope' : '')
  if (k == 3) { set key at screen 0.835,0.94 left Left reverse samplen 2 } else { unset key }
  plot for [i=1:6] 'peers.csv' skip 1 using (strcol(1) eq w && is(i) ? $5 : NaN):6 \
    with linespoints lw 1.5 pt 2*i+3 ps (i == 1 ? 1.1 : 0.6) lc rgb word(colours, i) \
    title word(peers, i) . ' ' . word(settings, i)
}
unset multiplot
