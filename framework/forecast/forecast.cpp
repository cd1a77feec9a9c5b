#include "framework/forecast/forecast.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "framework/engines/averaged/legs.hpp"

namespace seekbench {

Forecast forecast(const System& system, std::span<const double> scenario, double horizon) {
  constexpr int kPieces = 47;  // prime, so that round periods do not alias
  const std::size_t n = system.inputs;
  Evaluator pace(system.pace, scenario);
  CycleClock clock(system, scenario);
  Forecast result;
  double last_ratio = 0;
  for (int k = 0; k <= kPieces; ++k) {
    const double time = k == kPieces ? horizon : horizon * k / kPieces;
    pace.set_time(time);
    const double cycles = clock.at(time);
    double frequency = 0;
    for (std::size_t i = 0; i < n; ++i) {
      frequency = std::max(frequency, std::abs(pace[i]));

      const double radius = std::abs(pace[2 * n + i]) / std::max(std::abs(pace[i]), 1 / horizon);
      if (std::isfinite(radius)) result.dither_radius = std::max(result.dither_radius, radius);
    }
    // How the cost moves a typed law's phases is a guess, which must not get the run refused.
    const double most = system.infers_dither ? 100 * frequency + 1e5 / horizon : kInfinity;
    const double phase_speed = std::min(pace[3 * n], most);
    if (frequency == 0 && k > 0) result.cycles += phase_speed * horizon / kPieces / kTwoPi;
    // The unshifted count is exact however fast it grows; only the shift is sampled.
    const double ratio = phase_speed > 0 && frequency > 0 ? phase_speed / frequency : 1;
    result.cycles += std::abs(cycles - result.unshifted_cycles) * (ratio + last_ratio) / 2;
    result.unshifted_cycles = cycles;
    result.peak_frequency = std::max(result.peak_frequency, frequency);
    last_ratio = ratio;
  }
  if (std::isnan(result.cycles)) result.cycles = kInfinity;
  constexpr double kCostOfMemory = 20;
  result.forced = pace[3 * n + 1] * horizon;
  result.load =
      result.forced + (system.digital ? 0 : result.cycles * (system.delayed ? kCostOfMemory : 1));
  if (!system.mean) return result;

  constexpr double kCostOfAveraging = 1e4;
  if (system.mean->dithers) result.full_cycles = expected_full_cycles(system, scenario, horizon);
  result.load = result.full_cycles + kCostOfAveraging;
  return result;
}

}  // namespace seekbench
