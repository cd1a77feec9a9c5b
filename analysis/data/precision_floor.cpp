#include "analysis/data/precision_floor.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "framework/support/numbers.hpp"

namespace seekbench {
namespace {

// What the engines hold against the precision: the RMS over the last tenth of the time so far.
double envelope_after(std::span<const double> rms) {
  const std::span<const double> last = rms.last((rms.size() + 9) / 10);
  double sum = 0;
  for (const double error : last) sum += error * error;
  return std::sqrt(sum / static_cast<double>(last.size()));
}

}  // namespace

// An error that is stuck on one rounding step is flat too, but it is so before precision ends.
bool stores_bound(std::span<const double> rms, std::size_t resolved, double final_error) {
  const auto is_final = [&](double error) {
    return std::abs(error - final_error) < 1e-9 * final_error;
  };
  return resolved + 1 < rms.size() && std::ranges::all_of(rms.subspan(resolved + 1), is_final) &&
         (resolved == 0 || !is_final(rms[resolved - 1]));
}

double derived_bound(std::span<const double> rms, std::size_t resolved, double tolerance) {
  constexpr double kLargestNoise = 1000;  // as a multiple of the level
  const double near_one = kEpsilon / tolerance;
  // The averaged engine stopped at once, so its last whole window is the nearest to the level.
  double level = resolved > 0 ? rms[resolved - 1] : kNaN;
  if (resolved < rms.size() && !std::isnan(rms[resolved]))
    level = envelope_after(rms.first(resolved + 1));
  if (level == 0) level = near_one;
  double bound = level;
  for (const double error : rms.subspan(resolved)) bound = std::fmax(bound, error);
  return bound <= kLargestNoise * std::max(level, near_one) ? bound : kNaN;
}

std::size_t first_window_within(std::span<const double> rms, double target) {
  std::size_t first = rms.size();
  while (first > 0 && std::numbers::sqrt2 * rms[first - 1] <= target) --first;
  return first;
}

}  // namespace seekbench
