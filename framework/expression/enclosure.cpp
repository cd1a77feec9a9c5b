#include "framework/expression/enclosure.hpp"

#include <algorithm>
#include <cmath>

#include "framework/expression/sharpness.hpp"
#include "framework/expression/switches.hpp"

namespace seekbench {
namespace {

Bound fixed_at(double value) { return {value, Interval::between(value, value), {}}; }
bool is_fixed(const Bound& a) { return a.range.is(a.value) && a.slope.is(0); }

Bound gap_between(const Bound& a, const Bound& b) {
  return {a.value - b.value, a.range - b.range, a.slope - b.slope, a.rounding + b.rounding};
}

Bound argument_of(Op op, const Bound& a, const Bound& b) {
  return op == Op::kMax ? gap_between(a, b) : op == Op::kMin ? gap_between(b, a) : a;
}

// From the function's range, and those of its partial derivatives.
Bound chained(double value, Interval range, Interval by_a, const Bound& a, Interval by_b = {},
              const Bound& b = {}) {
  const double rounding = by_a.least_size() * a.rounding + by_b.least_size() * b.rounding;
  return {value, range, by_a * a.slope + by_b * b.slope, std::isfinite(rounding) ? rounding : 0};
}

// The mean value theorem undoes what intervals lose where a formula uses one value twice.
void tighten(Bound& bound, double span) {
  if (std::isfinite(bound.value)) bound.rounding += kEpsilon * std::abs(bound.value);
  if (!std::isfinite(bound.slope.largest_size() + bound.value)) return;
  const Interval reach = bound.value + span * hull(bound.slope, {});
  bound.range = hull({std::max(bound.range.low, reach.low), std::min(bound.range.high, reach.high)},
                     Interval::point(bound.value));
}

}  // namespace

WatchedTape::WatchedTape(const Exprs& formulas, Varies sharp)
    : tape(formulas), roles(tape.steps().size()) {
  for (std::size_t i = roles.size(); i-- > tape.first_time_step();) {
    const Node& step = tape.steps()[i];
    if (step.op == Op::kState && roles[i] != 0) states.push_back(step.a);
    if (arity(step.op) == 0) continue;
    if (is_switch(step.op)) roles[i] |= kSwitches;
    if (step.varies == sharp && can_be_sharp(step, tape.steps()[step.b])) roles[i] |= kSharp;
    if (roles[i] == 0) continue;
    roles[step.b] |= kFeeds;
    if (step.op != Op::kDiv || (roles[i] & kFeeds) != 0) roles[step.a] |= kFeeds;
  }
}

Enclosure::Enclosure(const WatchedTape& watched, std::span<const double> scenario)
    : watched_(&watched), constants_(watched.tape, scenario) {
  const auto list = [&](std::uint32_t i) {
    if (watched.roles[i] != 0) steps_.push_back(i);
    if ((watched.roles[i] & WatchedTape::kSharp) != 0) sharp_steps_.push_back(i);
    if ((watched.roles[i] & WatchedTape::kSwitches) != 0) switches_.push_back({i});
  };
  std::ranges::for_each(constants_.live_steps(), list);
  for (std::size_t i = watched.tape.first_state_step(); i < watched.roles.size(); ++i)
    list(static_cast<std::uint32_t>(i));
  if (switches_.empty() && sharp_steps_.empty()) {
    steps_.clear();
    return;
  }
  place_.resize(watched.roles.size());
  for (std::uint32_t j = 0; j < switches_.size(); ++j) place_[switches_[j].step] = j;
  bounds_.resize(watched.roles.size());
  for (std::size_t i = 0; i < watched.tape.first_time_step(); ++i)
    bounds_[i] = fixed_at(constants_.registers()[i]);
}

CurveView Enclosure::curve(const Node& step) const {
  return constants_.curve(step.op, bounds_[step.b].value);
}

void Enclosure::pin(std::size_t place, double branch) {
  switches_[place].pinned = true;
  switches_[place].branch = branch;
}

void Enclosure::unpin_all() {
  for (Switch& one : switches_) one.pinned = false;
}

bool Enclosure::read_branches(double time, std::span<const double> state) {
  if (switches_.empty()) return false;
  ++work_;
  bool changed = false;
  for (const std::uint32_t i : steps_) {
    const Node& step = watched_->tape.steps()[i];
    double& value = bounds_[i].value;
    if (arity(step.op) == 0) {
      value = step.op == Op::kTime ? time : state[step.a];
      continue;
    }
    const double a = bounds_[step.a].value;
    const double b = bounds_[step.b].value;
    const bool feeds = (watched_->roles[i] & WatchedTape::kFeeds) != 0;
    if (!is_switch(step.op)) {
      if (feeds) value = apply(step.op, a, b);
      continue;
    }
    Switch& one = switches_[place_[i]];
    const bool curved = reads_curve(step.op);
    one.argument.value = step.op == Op::kMax ? a - b : step.op == Op::kMin ? b - a : a;
    if (!one.pinned) {
      const double branch =
          curved ? curve(step).branch_at(a) : branch_at(step.op, one.argument.value);
      changed = changed || branch != one.branch;
      one.branch = branch;
      if (!std::isnan(branch))
        one.cell = curved ? curve(step).cell_of(branch) : cell_of(step.op, branch);
    }
    if (!feeds) continue;
    value =
        curved ? curve(step).on_branch(one.branch, a) : apply_on_branch(step.op, one.branch, a, b);
  }
  return changed;
}

Bound Enclosure::bound_switch(const Node& step, double branch) const {
  const Bound& a = bounds_[step.a];
  if (reads_curve(step.op)) {
    const CurveView view = curve(step);
    return chained(view.on_branch(branch, a.value), view.on_branch(branch, a.range),
                   view.derivative().on_branch(branch, a.range), a);
  }
  if (is_jump(step.op) || std::isnan(branch)) return fixed_at(branch);
  if (step.op == Op::kAbs)
    return {branch * a.value, branch * a.range, branch * a.slope, a.rounding};
  return branch > 0 ? a : bounds_[step.b];
}

Bound Enclosure::bound_operation(const Node& step) const {
  const Bound& a = bounds_[step.a];
  const Bound& b = bounds_[step.b];
  const double value = apply(step.op, a.value, b.value);
  if (is_fixed(a) && is_fixed(b)) return fixed_at(value);
  switch (step.op) {
    case Op::kAdd:
      return {value, a.range + b.range, a.slope + b.slope, a.rounding + b.rounding};
    case Op::kSub:
      return gap_between(a, b);
    case Op::kMul:
      if (step.a == step.b) return chained(value, square(a.range), 2 * a.range, a);
      return chained(value, a.range * b.range, b.range, a, a.range, b);
    case Op::kIfPositive:
    case Op::kUnlessPositive:  // the test is constant on the branches held
      if (std::isnan(a.value)) return fixed_at(kNaN);
      return (a.value > 0) == (step.op == Op::kIfPositive) ? b : fixed_at(0);
    case Op::kDiv: {
      const Interval over = inverse(b.range);
      return chained(value, a.range * over, over, a, -(a.range * square(over)), b);
    }
    case Op::kPow: {
      const Interval range = power(a.range, b.range);
      return chained(value, range, b.range * power(a.range, -1 + b.range), a,
                     is_fixed(b) ? Interval{} : range * image(Op::kLog, a.range), b);
    }
    case Op::kAtan2: {
      const Interval over = may_wrap(a.range, b.range) ? Interval::whole()
                                                       : inverse(square(a.range) + square(b.range));
      return chained(value, angle_of(a.range, b.range), b.range * over, a, -a.range * over, b);
    }
    default: {
      if (arity(step.op) == 2) return {value, Interval::whole(), Interval::whole()};
      const Interval range = image(step.op, a.range);
      return chained(value, range, slope_of(step.op, a.range, range), a);
    }
  }
}

void Enclosure::enclose(Interval time, std::span<const Bound> states) {
  ++work_;
  for (const std::uint32_t i : steps_) {
    const Node& step = watched_->tape.steps()[i];
    if (arity(step.op) == 0) {
      bounds_[i] = step.op == Op::kTime ? Bound{time.low, time, {1, 1}, kEpsilon * time.low}
                                        : states[step.a];
      continue;
    }
    const bool feeds = (watched_->roles[i] & WatchedTape::kFeeds) != 0;
    if (is_switch(step.op)) {
      Switch& one = switches_[place_[i]];
      one.argument = argument_of(step.op, bounds_[step.a], bounds_[step.b]);
      if (arity(step.op) == 2) tighten(one.argument, time.width());
      if (feeds) bounds_[i] = bound_switch(step, one.branch);
    } else if (feeds) {
      bounds_[i] = bound_operation(step);
      if (!is_fixed(bounds_[i])) tighten(bounds_[i], time.width());
    }
  }
}

void Enclosure::enclose(Interval time, const StatePath* path) {
  if (path != nullptr) {
    states_.resize(path->states());
    for (const std::size_t i : watched_->states) states_[i] = path->bound(i, time);
  }
  enclose(time, states_);
}

double Enclosure::sharpness() const {
  double most = 0;
  for (const std::uint32_t i : sharp_steps_) {
    const Node& step = watched_->tape.steps()[i];
    most = std::fmax(most, sharpness_of(step, bounds_[step.a], bounds_[step.b]));
  }
  return most;
}

bool Enclosure::all_stay() const {
  return std::ranges::all_of(switches_,
                             [](const Switch& one) { return !one.is_watched() || one.stays(); });
}

}  // namespace seekbench
