#include "framework/engines/error_tracker.hpp"

#include <algorithm>
#include <cmath>

#include "framework/support/numbers.hpp"

namespace seekbench {

ErrorTracker::ErrorTracker(std::span<const double> targets)
    : last_above_(targets.size(), 0), longest_stay_(last_above_) {
  for (const double target : targets) squared_targets_.push_back(target * target);
}

double ErrorTracker::telling_level(double largest, double last) const {
  const double crest = kCrestFactor * largest;
  if (crest > squared_peak_) return kInfinity;
  double level = 0;
  for (const double target : squared_targets_) {
    if (last <= target && target < crest) level = std::max(level, target);
  }
  return level;
}

double ErrorTracker::next_level(double last) const {
  double level = squared_peak_;
  for (const double target : squared_targets_) {
    if (last <= target) level = std::min(level, target);
  }
  return level;
}

void ErrorTracker::skip(double time, double squared_error) {
  recent_[1] = {time, squared_error};
  remembered_ = 1;
  follow(recent_[1], recent_[1]);
}

void ErrorTracker::add(double time, double squared_error) {
  const auto [before, middle] = recent_;
  const Sample now{time, squared_error};
  if (remembered_ == 0 || time <= middle.time) return skip(time, squared_error);
  follow(middle, now);
  if (remembered_ == 2 && middle.value > before.value && middle.value >= now.value) {
    const double rise = (middle.value - before.value) / (middle.time - before.time);
    const double fall = (now.value - middle.value) / (now.time - middle.time);
    const double bend = (fall - rise) / (now.time - before.time);
    const double slope = rise + bend * (middle.time - before.time);
    const double shift = -slope / (2 * bend);
    const Sample crest{middle.time + shift, middle.value + slope * shift / 2};
    // Beyond this the samples straddle a jump, not a crest.
    if (crest.value < kCrestFactor * middle.value) follow(crest, shift < 0 ? middle : now);
  }
  recent_ = {middle, now};
  remembered_ = 2;
}

void ErrorTracker::follow(Sample from, Sample to) {
  squared_peak_ = std::max({squared_peak_, from.value, to.value});
  for (std::size_t j = 0; j < squared_targets_.size(); ++j) {
    const double target = squared_targets_[j];
    if (std::max(from.value, to.value) > target)
      longest_stay_[j] = std::max(longest_stay_[j], from.time - last_above_[j]);
    if (to.value > target) {
      last_above_[j] = std::max(last_above_[j], to.time);
    } else if (from.value > target) {
      const double share = (from.value - target) / (from.value - to.value);
      last_above_[j] = std::max(last_above_[j], from.time + share * (to.time - from.time));
    }
  }
}

double ErrorTracker::peak() const { return std::sqrt(squared_peak_); }

std::vector<double> ErrorTracker::settling_times() const {
  std::vector<double> times = last_above_;
  for (std::size_t j = 0; j < times.size(); ++j) {
    const bool has_stayed_longest = recent_[1].time - times[j] > longest_stay_[j];
    if (recent_[1].value > squared_targets_[j] || !has_stayed_longest) times[j] = kInfinity;
  }
  return times;
}

}  // namespace seekbench
