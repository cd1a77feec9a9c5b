#include "framework/metrics/settling.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "framework/support/numbers.hpp"

namespace seekbench {
namespace {

double highest(std::span<const double> rms) { return *std::ranges::max_element(rms); }

// How high the error may swing next: from its lowest level, by a little more than the largest
// factor by which it ever rose. The first third is left out, as the start's transient.
double next_swing(std::span<const double> rms) {
  constexpr double kUnseenSwings = 1.1;  // as a power of the largest that was seen
  double lowest = kInfinity;
  double rise = 1;
  for (const double error : rms.subspan(rms.size() / 3)) {
    lowest = std::min(lowest, std::max(error, kSmallestDistance));
    rise = std::max(rise, error / lowest);
  }
  return lowest * std::pow(rise, kUnseenSwings);
}

// The highest error in the middle third and in the last.
struct Trend {
  explicit Trend(std::span<const double> rms)
      : third(rms.size() / 3),
        middle(highest(rms.last(2 * third).first(third))),
        late(highest(rms.last(third))) {}

  [[nodiscard]] double a_horizon_later() const { return late + 3 * (late - middle); }

  std::size_t third;
  double middle;
  double late;
};

// The highest of the past swings, each shrunk by the decay since; infinite without a clear decay.
double decayed_swing(std::span<const double> rms, const Trend& trend) {
  constexpr double kClearFall = 3;
  if (trend.middle <= kClearFall * trend.late) return kInfinity;
  const double kept = std::pow(trend.late / trend.middle, 1 / static_cast<double>(trend.third));
  double swing = 0;
  for (const double error : rms.subspan(trend.third)) swing = std::max(kept * swing, error);
  return swing;
}

}  // namespace

std::vector<double> settled_times(std::span<const double> last_outside,
                                  std::span<const double> targets, double horizon,
                                  std::span<const double> rms, double precision_end) {
  std::vector<double> times(last_outside.begin(), last_outside.end());
  if (std::ranges::any_of(rms, [](double error) { return std::isnan(error); })) return times;
  const Trend trend(rms);
  const double swing = std::min(next_swing(rms), decayed_swing(rms, trend));
  for (std::size_t j = 0; j < times.size(); ++j) {
    if (!std::isfinite(times[j])) continue;
    const double share = times[j] / horizon;
    const auto window = static_cast<std::size_t>(share * static_cast<double>(rms.size()));
    // An RMS says nothing of the crests by itself, but those of a level met during the stay fit.
    const double level_that_fits = highest(rms.subspan(std::min(window, rms.size() - 1)));
    const bool long_and_steady = share <= 0.5 && trend.a_horizon_later() <= targets[j];
    const bool stays = std::isnan(precision_end) ? swing < level_that_fits || long_and_steady
                                                 : rms.back() <= targets[j];
    if (!stays) times[j] = kInfinity;
  }
  return times;
}

}  // namespace seekbench
