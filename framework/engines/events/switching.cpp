#include "framework/engines/events/switching.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "framework/support/linear_algebra.hpp"

namespace seekbench {

Switching::Switching(const System& system, std::span<const double> scenario, FeedbackTiming& timing,
                     double resolution)
    : system_(system), flow_(system, scenario, timing), resolution_(resolution) {
  sides_.emplace_back(system.watched, scenario);
}

double Switching::take_work() {
  constexpr double kEvaluationsPerEnclosure = 64;
  for (Enclosure& side : sides_) work_ += kEvaluationsPerEnclosure * side.take_work();
  return std::exchange(work_, 0);
}

std::span<const double> Switching::evaluate(double time, std::span<const double> state) {
  flow_.move_to(time, state);
  if (slides()) {
    blend();
  } else {
    flow_.evaluate(sides_[0], values_);
  }
  return values_;
}

// f = f_0 + sum_j share_j (f_j - f_0), with the shares that keep every surface's argument still.
void Switching::blend() {
  const std::size_t count = surfaces_.size();
  side_values_.resize(count + 1);
  rates_.resize(count + 1);
  for (std::size_t side = 0; side <= count; ++side) {
    flow_.evaluate(sides_[side], side_values_[side]);
    flow_.find_rates(sides_[0], side_values_[side]);
    rates_[side].clear();
    for (const Switch& one : sides_[0].switches()) rates_[side].push_back(one.argument.slope.low);
  }
  const auto lead_rate = [&](std::size_t side, std::size_t j) {
    return rates_[side][surfaces_[j].members[0].place];
  };
  if (count == 1) {
    shares_.assign(1, lead_rate(0, 0) / (lead_rate(0, 0) - lead_rate(1, 0)));
  } else {
    Matrix pull(count, Point(count));
    Point drift(count);
    for (std::size_t i = 0; i < count; ++i) {
      drift[i] = lead_rate(0, i);
      for (std::size_t j = 0; j < count; ++j) pull[i][j] = drift[i] - lead_rate(j + 1, i);
    }
    shares_ = solve_linear(pull, drift);
  }
  values_ = side_values_[0];
  for (std::size_t j = 0; j < count; ++j) {
    for (std::size_t i = 0; i < values_.size(); ++i) {
      const double far = side_values_[j + 1][i];
      const bool is_speed = i >= system_.states && i < system_.first_integrand();
      values_[i] = is_speed ? std::max(std::abs(values_[i]), std::abs(far))
                            : values_[i] + shares_[j] * (far - side_values_[0][i]);
    }
  }
}

void Switching::pin_sides() {
  const std::size_t count = surfaces_.size();
  if (sides_.size() < count + 2 && count > 0) sides_.resize(count + 2, Enclosure(sides_[0]));
  for (std::size_t side = 0; side < (count > 1 ? count + 2 : count + 1); ++side) {
    sides_[side].unpin_all();
    for (std::size_t j = 0; j < count; ++j) {
      const bool beyond = side == j + 1 || side == count + 1;
      for (const Member& member : surfaces_[j].members)
        sides_[side].pin(member.place, beyond ? member.far : member.near);
    }
    sides_[side].read_branches(flow_.time(), flow_.point());
  }
  shares_.clear();
}

// Unless the surfaces' effects simply add up, the blend is not unique.
bool Switching::are_coupled() {
  const std::size_t count = surfaces_.size();
  std::vector<double> beyond_all;
  flow_.evaluate(sides_[count + 1], beyond_all);
  for (std::size_t i = 0; i < beyond_all.size(); ++i) {
    if (i >= system_.states && i < system_.first_integrand()) continue;
    double sum = side_values_[0][i];
    double size = std::abs(sum);
    for (std::size_t j = 1; j <= count; ++j) {
      sum += side_values_[j][i] - side_values_[0][i];
      size += std::abs(side_values_[j][i]);
    }
    if (!(std::abs(sum - beyond_all[i]) <= 1e-9 * size)) return true;
  }
  return false;
}

bool Switching::is_floor(const Member& member) const {
  return system_.watched.tape.steps()[sides_[0].switches()[member.place].step].op == Op::kFloor;
}

double Switching::edge_of(const Member& member) const {
  return is_floor(member) ? std::max(member.near, member.far) : 0;
}

// Along the difference of the two flows, which moves the argument at the rate -pull.
void Switching::note_fork(std::size_t surface, double pull) {
  const Member& lead = surfaces_[surface].members[0];
  const Switch& now = sides_[0].switches()[lead.place];
  const double gap = std::abs(now.argument.value - edge_of(lead)) + 8 * now.slack();
  const double time = 2 * gap / std::abs(pull) + 1e3 * resolution_;
  Point across = moved(side_values_[surface + 1], side_values_[0], -1);
  across.resize(system_.states);
  const Point state(flow_.point().begin(), flow_.point().begin() + std::ssize(across));
  fork_ = {moved(state, across, -time), moved(state, across, time)};
}

bool Switching::take_fork(std::size_t side, std::span<double> state) {
  if (fork_[side].empty()) return false;
  std::ranges::copy(std::exchange(fork_, {})[side], state.begin());
  return true;
}

// Of the point last blended.
bool Switching::holds(std::size_t surface) {
  const auto speed = [&](const Member& member) {
    double sum = 0;
    for (const std::vector<double>& rates : rates_) sum += std::abs(rates[member.place]);
    return sum;
  };
  const auto stays_on = [&](const Member& member) {
    double rate = rates_[0][member.place];
    for (std::size_t j = 0; j < shares_.size(); ++j)
      rate += shares_[j] * (rates_[j + 1][member.place] - rates_[0][member.place]);
    return std::abs(rate) <= 1e-6 * speed(member);
  };
  auto& [members, time, argument] = surfaces_[surface];
  const Member& lead = members[0];
  const Switch& now = sides_[0].switches()[lead.place];
  const bool is_new = std::isnan(time);
  const double drift = 1e-4 * (flow_.time() - std::exchange(time, flow_.time())) + 64 * resolution_;
  const double moved = now.argument.value - std::exchange(argument, now.argument.value);
  const bool is_thrown_off = std::abs(moved) > 8 * now.slack() + drift * speed(lead);
  if (is_thrown_off || !Interval{0, 1}.holds(shares_[surface])) return false;
  const double pull = rates_[0][lead.place] - rates_[surface + 1][lead.place];
  const bool attracts = pull * (lead.far - lead.near) > 0;
  if (!attracts && !is_new) note_fork(surface, pull);
  return attracts && std::ranges::all_of(members, stays_on);
}

std::size_t Switching::first_to_let_go() {
  blend();
  const std::size_t count = surfaces_.size();
  for (std::size_t j = count; j-- > 0;) {
    if (!holds(j)) return j;
  }
  return count > 1 && are_coupled() ? count - 1 : count;
}

bool Switching::let_go() {
  const std::size_t before = surfaces_.size();
  while (slides()) {
    const std::size_t loose = first_to_let_go();
    if (loose == surfaces_.size()) break;
    surfaces_.erase(surfaces_.begin() + static_cast<std::ptrdiff_t>(loose));
    pin_sides();
  }
  return surfaces_.size() < before;
}

void Switching::restart(double time, std::span<const double> state) {
  if (!sides_[0].is_needed()) return;
  flow_.move_to(time, state);
  surfaces_.clear();
  pin_sides();
}

void Switching::cross(double time, std::span<const double> point) {
  flow_.move_to(time, point);
  earlier_ = sides_[0].switches();
  pin_sides();
  const std::vector<Switch>& now = sides_[0].switches();
  std::vector<Member> crossed;
  bool breaks_flow = false;
  for (std::size_t place = 0; place < now.size(); ++place) {
    const std::size_t step = now[place].step;
    // An argument in the other branch of an `if` may be NaN.
    if (!std::islessgreater(now[place].branch, earlier_[place].branch) ||
        step < system_.watched.tape.first_state_step())
      continue;
    crossed.push_back({place, earlier_[place].branch, now[place].branch});
    breaks_flow = breaks_flow || system_.breaks_flow[step];
  }
  if (breaks_flow) try_to_slide(std::move(crossed));
  let_go();
}

// Some of the switches changed only because their arguments jumped with the others. They are no
// part of the surface, and are read on each side of it.
void Switching::try_to_slide(std::vector<Member> members) {
  // From an argument of exactly zero there is no near side yet; the next crossing has one.
  if (!is_floor(members[0]) && members[0].near * members[0].far == 0) return;
  surfaces_.push_back({members});
  pin_sides();
  flow_.evaluate(sides_[0], values_);
  flow_.find_rates(sides_[0], values_);
  const std::vector<Switch>& now = sides_[0].switches();
  const Switch& lead = now[members[0].place];
  const double instant = 16 * resolution_ + 8 * lead.slack() / lead.argument.slope.largest_size();
  const auto is_off_edge = [&](const Member& member) {
    const Switch& one = now[member.place];
    return !(std::abs(one.argument.value - edge_of(member)) <=
             8 * one.slack() + instant * one.argument.slope.largest_size());
  };
  if (is_off_edge(members[0])) {
    surfaces_.pop_back();
  } else {
    std::erase_if(surfaces_.back().members, is_off_edge);
  }
  pin_sides();
}

bool Switching::arrive(double time, std::span<const double> state) {
  if (is_plain()) return false;
  flow_.move_to(time, state);
  if (slides()) return let_go();
  constexpr int kQuietTicks = 64;
  const bool changed = sides_[0].read_branches(time, flow_.point());
  quiet_ticks_ = changed ? 0 : quiet_ticks_ + 1;
  if (quiet_ticks_ == kQuietTicks) tick_ = kInfinity;
  return changed;
}

void Switching::start_chatter(double tick) {
  tick_ = tick;
  quiet_ticks_ = 0;
  surfaces_.clear();
  pin_sides();
}

}  // namespace seekbench
