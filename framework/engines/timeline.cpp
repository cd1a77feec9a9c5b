#include "framework/engines/timeline.hpp"

#include <algorithm>

namespace seekbench {

Timeline::Timeline(double horizon, std::size_t windows) : windows_(windows) {
  constexpr std::size_t kFewestIntervals = 100;
  const std::size_t per_window = (kFewestIntervals + windows - 1) / windows;
  const std::size_t count = per_window * windows;
  for (std::size_t i = 0; i < count; ++i) {
    const bool tail_starts_inside = 5 * i < 4 * count && 4 * count < 5 * (i + 1);
    if (tail_starts_inside) {
      ends_.push_back(0.8 * horizon);
      window_of_.push_back(i / per_window);
    }
    if (tail_starts_inside || 5 * i == 4 * count) first_of_tail_ = ends_.size();
    ends_.push_back(horizon * static_cast<double>(i + 1) / static_cast<double>(count));
    window_of_.push_back(i / per_window);
  }
  ends_.back() = horizon;
}

std::size_t Timeline::interval_at(double time) const {
  return static_cast<std::size_t>(std::ranges::lower_bound(ends_, time) - ends_.begin());
}

double Timeline::window_center(std::size_t window) const {
  return horizon() * (static_cast<double>(window) + 0.5) / static_cast<double>(windows_);
}

}  // namespace seekbench
