// What a pass does where a stride ends on a switch, an event or a sample.

#include <algorithm>
#include <cmath>
#include <utility>

#include "framework/engines/pass.hpp"

namespace seekbench {

bool Pass::meet_events(bool past_jumps) {
  const System& system = *run_.system;
  const bool signals_switch = time_ >= signals_.end() && signals_.smooth_end() < time_;
  bool changed = lookout_.switch_time() < kInfinity;
  if (changed) {
    switching_.cross(time_, lookout_.switch_point());
    watch_for_chatter();
  } else {
    changed = switching_.arrive(
        time_ < signals_.end() ? std::min(time_, signals_.smooth_end()) : time_, state_);
  }
  if (signals_switch && system.branches > 0) switching_.cross(time_, state_);
  const bool forked = switching_.take_fork(turn_ % 2, state_);
  if (std::exchange(was_averaged_, false) || forked || past_jumps) {
    switching_.restart(time_, state_);
    changed = true;
  }
  const bool is_due = system.digital && timing_.is_due(time_);
  const bool fired = (changed || signals_switch || is_due) && fire_events();
  const bool sampled = system.digital && take_sample();
  const bool in_state = changed || fired || sampled;
  changed = in_state || signals_switch;
  if (changed) watch_crests();
  lookout_.move_on(changed);
  if (changed && (system.has_memory() || system.inputs_switch) && !before_.empty())
    note_jumps(in_state, fired);
  before_.clear();
  return changed;
}

// A jump may turn other conditions true at the same instant.
bool Pass::fire_events() {
  const System& system = *run_.system;
  if (system.events.empty()) return false;
  arrival_ = state_;
  bool fired = false;
  while (!done_) {
    const std::span<const double> truths =
        switching_.evaluate(time_, state_).subspan(system.first_truth(), system.events.size());
    if (std::ranges::any_of(truths, [](double truth) { return std::isnan(truth); }))
      stop(Outcome::kNotFinite);
    if (!jumps_.fire(time_, truths, point_at(time_, state_), state_)) break;
    fired = true;
    switching_.restart(time_, state_);
    switches_ = 0;  // ticks would step over events, so dense ones are never chatter
    block_of_switches_start_ = time_;
    trace_.has_endless_events = jumps_.are_endless();
    if (jumps_.are_endless()) stop(Outcome::kUnresolved);
  }
  if (fired && std::exchange(jump_time_, time_) < time_) unjumped_ = arrival_;
  return fired;
}

// A timer with a round period fires on an interval's end, and rounding decides on which side. So an
// interval always ends before such a jump. A digital law's events have no such doubt.
void Pass::close_interval_before_jumps() {
  constexpr double kSameInstant = 1e-11;  // of the horizon
  if (run_.system->digital || time_ - jump_time_ > kSameInstant * run_.timeline->horizon())
    return close_interval();
  std::swap(state_, unjumped_);
  close_interval();
  if (trace_.integrals.size() < run_.timeline->intervals()) {
    std::swap(state_, unjumped_);
  } else {
    switching_.restart(time_, state_);
  }
}

void Pass::go_on_from_new_state() {
  switching_.restart(time_, state_);
  fire_events();
}

bool Pass::take_sample() {
  if (exchange_) return take_sample_with_code();
  if (timing_.end_hold(time_, state_) && !run_.system->events.empty()) go_on_from_new_state();
  if (!timing_.sample(time_, state_)) return false;
  go_on_from_new_state();
  return true;
}

void Pass::watch_crests() {
  if (!run_.system->scores.empty() && scorer_.begin(switching_.evaluate(time_, state_), state_))
    switching_.cross(time_, state_);
}

std::vector<double> Pass::values_at(double time) {
  const std::span<const double> values = switching_.evaluate(time, state_);
  return {values.begin(), values.end()};
}

// Many switches in time, such as a spline's knots, leave the derivatives without a corner.
bool Pass::signals_have_corner() {
  const double moment = 1e-4 * signals_.half_span();
  const auto slopes = [&](double time) {
    std::vector<double> values = values_at(time);
    values.resize(state_.size());
    return values;
  };
  const Point now = slopes(time_);
  const Point rise = moved(slopes(time_ + moment), now, -1);
  const Point fall = moved(slopes(time_ - moment), now, -1);
  return length(moved(rise, fall, 1)) > 0.01 * distance(rise, fall) + 1e-12 * length(now);
}

void Pass::note_jumps(bool in_state, bool by_event) {
  const System& system = *run_.system;
  const std::vector<double> after = values_at(time_);
  const auto any_jumps = [&](std::size_t first, std::size_t count, double least) {
    for (std::size_t i = first; i < first + count; ++i) {
      if (std::abs(after[i] - before_[i]) > least + 1e-9 * std::abs(after[i])) return true;
    }
    return false;
  };
  if (system.has_memory()) {
    const std::span slopes = std::span(after).first(system.states);
    const int order = by_event ? 0 : any_jumps(0, system.states, 1e-6 * length(slopes)) ? 1 : 2;
    if (order < 2 || in_state || signals_have_corner())
      timing_.record_break(time_, state_, slopes, order);
  }
  const double instant = 100 * (shortest_stride() + std::max(time_ - signals_.smooth_end(), 0.0));
  const std::size_t effort = system.scaled_effort();
  const double drift = instant * std::sqrt(before_[effort] + after[effort]);
  if (time_ > instant && any_jumps(system.first_input(), system.inputs, drift + 1e-9 * scale_))
    trace_.input_jumps = true;
}

// The error of a tick is in proportion to its length, so each level takes a quarter.
void Pass::watch_for_chatter() {
  constexpr unsigned kBlock = 64;
  constexpr double kTicksPerSwitch = 4;
  if (++switches_ % kBlock != 0) return;
  const double tick = std::ldexp(0.1 * std::sqrt(run_.tolerance), -2 * level_) / fastest_speed();
  if (time_ - std::exchange(block_of_switches_start_, time_) < kBlock * kTicksPerSwitch * tick)
    switching_.start_chatter(std::max(tick, 100 * shortest_stride()));
}

}  // namespace seekbench
