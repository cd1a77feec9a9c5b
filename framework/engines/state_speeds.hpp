#pragma once

#include <algorithm>
#include <cmath>
#include <vector>
#include "framework/engines/system.hpp"

namespace seekbench {

// The most error that a step across a singularity may make, over the tolerance and the run's scale.
inline constexpr double kLeeway = 10;

// What a step's error in each state is judged against: how fast that state moves. Where the law
// does not say, it is the largest derivative seen lately, since one value may be a zero crossing.
class StateSpeeds {
 public:
  StateSpeeds() = default;
  // `memory` is the share of the past that is kept at each call of remember().
  StateSpeeds(const System& system, double horizon, double memory)
      : known_(system.known_speeds),
        floor_(1e-3 / horizon),
        memory_(memory),
        recent_(system.states) {}

  [[nodiscard]] double of(std::size_t i, double speed, double state) const {
    if (i < known_) return std::abs(speed);
    return std::max(std::abs(speed), recent_[i]) + floor_ * std::abs(state);
  }
  void remember(std::size_t i, double speed) {
    recent_[i] = std::max(std::abs(speed), memory_ * recent_[i]);
  }

 private:
  std::size_t known_ = 0;
  double floor_ = 0;
  double memory_ = 0;
  std::vector<double> recent_;
};

}  // namespace seekbench
