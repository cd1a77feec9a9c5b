#include "framework/engines/events/flow.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace seekbench {

Flow::Flow(const System& system, std::span<const double> scenario, FeedbackTiming& timing)
    : system_(system),
      timing_(timing),
      dynamics_(system.dynamics, scenario),
      leaves_(system.first_branch() + system.branches) {}

void Flow::move_to(double time, std::span<const double> state) {
  has_time_ = has_time_ && time == time_;
  time_ = time;
  std::ranges::copy(state, leaves_.begin());
  if (state.size() == system_.first_branch()) return;
  timing_.recall(time, std::span(leaves_).subspan(state.size(), state.size()));
}

void Flow::evaluate(const Enclosure& side, std::vector<double>& values) {
  for (std::size_t j = 0; j < system_.branches; ++j)
    leaves_[system_.first_branch() + j] = side.branch(system_.watched.tape.outputs()[j]);
  if (!std::exchange(has_time_, true)) dynamics_.set_time(time_);
  dynamics_.set_state(leaves_);
  values.resize(system_.dynamics.outputs().size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = dynamics_[i];
}

void Flow::bound_rounding(std::span<double> bounds) {
  dynamics_.bound_rounding(scratch_);
  for (std::size_t i = 0; i < bounds.size(); ++i)
    bounds[i] = scratch_[system_.dynamics.outputs()[i]];
}

void Flow::find_rates(Enclosure& side, std::span<const double> derivatives) {
  const std::size_t n = system_.states;
  const double moment = 1e-7 * time_;
  scratch_.resize(n);
  if (system_.has_memory() && moment > 0) timing_.recall(time_ - moment, scratch_);
  bounds_.resize(system_.first_branch());
  for (std::size_t i = 0; i < bounds_.size(); ++i) {
    const double x = leaves_[i];
    const double slope = i < n ? derivatives[i] : moment > 0 ? (x - scratch_[i - n]) / moment : 0;
    bounds_[i] = {x, Interval::point(x), Interval::point(slope), kEpsilon * std::abs(x)};
  }
  side.enclose(Interval::point(time_), bounds_);
}

}  // namespace seekbench
