#include "framework/engines/averaged/legs.hpp"

#include <cmath>
#include <cstddef>
#include <utility>

#include "framework/engines/averaged/neglect.hpp"
#include "framework/engines/timeline.hpp"

namespace seekbench {
namespace {

void settle(MeanPoint& point, double time, double window) {
  Point lag(point.inputs());
  point.set_time(time);
  point.set_lag(lag);
  for (std::size_t i = 0; i < lag.size(); ++i) lag[i] = -window * point.optimum_rate(i);
  point.set_lag(point.faded(lag, window));
}

}  // namespace

double leg_end(CycleClock& clock, double start, double interval_end) {
  constexpr double kFewestCycles = 200;
  const double most = 1.5 * clock.at(start) + kFewestCycles;
  double end = interval_end;
  for (int halvings = 0; halvings < 40 && clock.at(end) > most; ++halvings) end = (start + end) / 2;
  return end > start ? end : interval_end;
}

double expected_full_cycles(const System& system, std::span<const double> scenario,
                            double horizon) {
  const Timeline timeline(horizon, 100);
  const double window = timeline.end(0);
  CycleClock clock(system, scenario);
  MeanPoint from(*system.mean, scenario);
  MeanPoint to = from;
  settle(to, 0, window);
  double cycles = 0;
  for (std::size_t i = 0; i < timeline.intervals(); ++i) {
    while (to.time() < timeline.end(i)) {
      std::swap(from, to);
      settle(to, leg_end(clock, from.time(), timeline.end(i)), window);
      // Below what doubles resolve, the run ends.
      if (std::sqrt(to.squared_error()) <= 1e3 * kEpsilon * length(to.mean()) + kSmallestDistance)
        return cycles;
      if (neglect_between(from, to, window, horizon).in_error <= kMostNeglect) continue;
      cycles += clock.at(to.time()) - clock.at(from.time());
    }
  }
  return std::isnan(cycles) ? kInfinity : cycles;
}

}  // namespace seekbench
