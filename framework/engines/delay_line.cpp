#include "framework/engines/delay_line.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace seekbench {
namespace {

constexpr double kSameTime = 1e-12;  // as a share of it

}  // namespace

DelayLine::DelayLine(double delay, std::vector<Member> members)
    : delay_(delay),
      members_(std::move(members)),
      history_(members_.size()),
      values_(members_.size()),
      slopes_(members_.size()) {}

void DelayLine::record(double time, std::span<const double> state, std::span<const double> slope) {
  for (std::size_t k = 0; k < members_.size(); ++k) {
    values_[k] = state[members_[k].state];
    slopes_[k] = slope.empty() ? 0 : slope[members_[k].state];
  }
  history_.record(time, values_, slopes_);
  history_.forget_before(time - delay_);
}

void DelayLine::mark_break(int order) {
  history_.mark_break(order);
  if (order == 0 && delay_ > 0) jumps_.push_back(history_.last_time());
}

double DelayLine::next_arrival(double time) const {
  return history_.break_after(time * (1 + kSameTime) - delay_).time + delay_;
}

History::Break DelayLine::arrival(double time) const {
  const History::Break next = history_.break_after(time * (1 - kSameTime) - delay_);
  return delay_ > 0 && next.time + delay_ <= time * (1 + kSameTime) ? next : History::Break{};
}

bool DelayLine::pass_jumps(double time) {
  const std::size_t waiting = jumps_.size();
  for (; !jumps_.empty() && jumps_.front() + delay_ <= time * (1 + kSameTime); jumps_.pop_front())
    last_jump_ = jumps_.front();
  return jumps_.size() < waiting;
}

// A stride lies between two arrivals, and rounding must not take either end across one.
void DelayLine::interpolate(double time, std::span<double> past) {
  double then = std::max(time - delay_, last_jump_);
  if (!jumps_.empty()) then = std::min(then, std::nextafter(jumps_.front(), 0.0));
  history_.interpolate(then, values_);
  hand_out(past);
}

void DelayLine::held(double time, std::span<double> past) {
  history_.held(time - delay_, values_);
  hand_out(past);
}

void DelayLine::hand_out(std::span<double> past) const {
  for (std::size_t k = 0; k < members_.size(); ++k) past[members_[k].tap] = values_[k];
}

}  // namespace seekbench
