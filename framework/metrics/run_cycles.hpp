#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

#include "framework/engines/cycle_clock.hpp"
#include "framework/engines/run.hpp"

namespace seekbench {

// The dither cycles that a run made. They come from the law's formulas, unless those hide them, or
// its inputs swung far more often than those explain: harmonics and ripple do not triple the count.
class RunCycles {
 public:
  RunCycles(const System& system, std::span<const double> scenario, const Timeline& timeline,
            const Trace& trace)
      : derived_(system, scenario), timeline_(timeline), counts_(trace.cycles) {
    // Below precision the inputs may swing by rounding alone.
    const std::size_t last = timeline.interval_at(std::fmin(trace.precision_end, trace.end_time));
    const std::size_t intervals = std::min(last + 1, counts_.size());
    is_counted_ = intervals > 0 &&
                  (system.hides_cycles ||
                   !(counts_[intervals - 1] <= 3 * derived_.at(timeline.end(intervals - 1))));
  }

  [[nodiscard]] bool is_counted() const { return is_counted_; }

  double at(double time) {
    if (!is_counted_ || !std::isfinite(time)) return derived_.at(time);
    const std::size_t i = timeline_.interval_at(time);
    if (i >= counts_.size()) return i == counts_.size() ? counts_.back() : kNaN;
    const double share = (time - timeline_.start(i)) / (timeline_.end(i) - timeline_.start(i));
    return std::lerp(i == 0 ? 0 : counts_[i - 1], counts_[i], share);
  }

 private:
  CycleClock derived_;
  const Timeline& timeline_;
  std::span<const double> counts_;
  bool is_counted_;
};

}  // namespace seekbench
