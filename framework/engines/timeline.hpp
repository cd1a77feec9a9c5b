#pragma once

#include <cstddef>
#include <vector>

namespace seekbench {

// Cuts a horizon into intervals, so that every window and the tail (the last fifth) is a whole
// number of them. Engines stop at each interval's end, where passes are compared.
class Timeline {
 public:
  Timeline(double horizon, std::size_t windows);

  [[nodiscard]] double horizon() const { return ends_.back(); }
  [[nodiscard]] std::size_t windows() const { return windows_; }
  [[nodiscard]] double window_center(std::size_t window) const;

  [[nodiscard]] std::size_t intervals() const { return ends_.size(); }
  [[nodiscard]] double start(std::size_t i) const { return i == 0 ? 0 : ends_[i - 1]; }
  [[nodiscard]] double end(std::size_t i) const { return ends_[i]; }
  [[nodiscard]] std::size_t interval_at(double time) const;  // the first that reaches it
  [[nodiscard]] std::size_t window_of(std::size_t i) const { return window_of_[i]; }
  [[nodiscard]] std::size_t first_of_tail() const { return first_of_tail_; }

 private:
  std::size_t windows_;
  std::vector<double> ends_;
  std::vector<std::size_t> window_of_;
  std::size_t first_of_tail_ = 0;
};

}  // namespace seekbench
