#pragma once

#include <cmath>
#include <span>

#include "framework/engines/system.hpp"

namespace seekbench {

// The cycles that a law's formulas give its fastest dither since the start.
class CycleClock {
 public:
  CycleClock(const System& system, std::span<const double> scenario)
      : cycles_(system.clock, scenario) {}

  // A time that is not finite, such as a censored one, is passed on.
  double at(double time) {
    if (!std::isfinite(time)) return time;
    cycles_.set_time(time);
    return cycles_[0];
  }

 private:
  Evaluator cycles_;
};

}  // namespace seekbench
