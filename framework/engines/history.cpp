#include "framework/engines/history.hpp"
#include <algorithm>
#include <utility>

namespace seekbench {

void History::record(double time, std::span<const double> state, std::span<const double> slope) {
  // Stops that differ by rounding alone share a record.
  if (std::exchange(is_broken_, false)) {
    times_.push_back(times_.back());
  } else if (!times_.empty() && time - times_.back() <= 1e-13 * time) {
    values_.resize(values_.size() - 2 * states_);
  } else {
    times_.push_back(time);
  }
  values_.insert(values_.end(), state.begin(), state.end());
  values_.insert(values_.end(), slope.begin(), slope.end());
  values_.resize(2 * states_ * times_.size());
  fit_end_ = -kInfinity;  // so that a value never depends on what was asked for earlier
}

void History::mark_break(int order) {
  if (breaks_.empty() || breaks_.back().time < times_.back())
    breaks_.push_back({times_.back(), order});
  breaks_.back().order = std::min(breaks_.back().order, order);
  is_broken_ = true;
}

History::Break History::break_after(double time) const {
  const auto next = std::ranges::upper_bound(breaks_, time, {}, &Break::time);
  return next == breaks_.end() ? Break{} : *next;
}

void History::forget_before(double time) {
  constexpr std::size_t kSpare = 64;
  const std::size_t half = times_.size() / 2;
  if (half < 2 * kSpare || times_[half] > time) return;
  const auto dropped = static_cast<std::ptrdiff_t>(half - kSpare);
  times_.erase(times_.begin(), times_.begin() + dropped);
  breaks_.erase(breaks_.begin(),
                std::ranges::lower_bound(breaks_, times_.front(), {}, &Break::time));
  values_.erase(values_.begin(),
                values_.begin() + dropped * static_cast<std::ptrdiff_t>(2 * states_));
}

std::size_t History::record_before(double time) const {
  const auto after = std::upper_bound(times_.begin() + 1, times_.end(), time);
  return static_cast<std::size_t>(after - times_.begin()) - 1;
}

void History::held(double time, std::span<double> state) const {
  std::copy_n(&values_[2 * states_ * record_before(time)], states_, state.begin());
}

// Outer records that crowd their neighbours are passed over: they would magnify the steps' errors.
void History::fit_from(std::size_t left) {
  fit_start_ = times_[left];
  fit_end_ = times_[left + 1];
  const double spacing = 0.4 * (fit_end_ - fit_start_);
  std::array<std::size_t, kPoints> chosen{left, left + 1};
  std::size_t count = 2;
  const std::size_t right = record_before(fit_end_ + spacing) + 1;
  if (right < times_.size() && times_[right] <= break_after(fit_start_).time)
    chosen[count++] = right;
  for (std::size_t outer = left; count < kPoints && times_[outer] - spacing >= times_[0];) {
    outer = record_before(times_[outer] - spacing);
    if (break_after(times_[outer]).time <= fit_start_) break;
    chosen[count++] = outer;
    if (outer == 0) break;
  }

  nodes_.clear();
  for (std::size_t j = 0; j < 2 * count; ++j) nodes_.push_back(times_[chosen[j / 2]]);
  for (std::size_t i = 0; i < states_; ++i) {
    auto& d = differences_[i];
    for (std::size_t j = 0; j < 2 * count; ++j) d[j] = values_[2 * states_ * chosen[j / 2] + i];
    for (std::size_t order = 1; order < 2 * count; ++order) {
      for (std::size_t j = 2 * count; j-- > order;) {
        d[j] = order == 1 && j % 2 == 1 ? values_[(2 * chosen[j / 2] + 1) * states_ + i]
                                        : (d[j] - d[j - 1]) / (nodes_[j] - nodes_[j - order]);
      }
    }
  }
}

void History::interpolate(double time, std::span<double> state) {
  if (time <= times_.front() || time >= times_.back()) return held(time, state);
  if (!(time >= fit_start_ && time < fit_end_)) fit_from(record_before(time));
  for (std::size_t i = 0; i < states_; ++i) {
    double sum = 0;
    for (std::size_t j = nodes_.size(); j-- > 0;)
      sum = sum * (time - nodes_[j]) + differences_[i][j];
    state[i] = sum;
  }
}

}  // namespace seekbench
