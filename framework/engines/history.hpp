#pragma once

#include <array>
#include <span>
#include <vector>
#include "framework/support/numbers.hpp"

namespace seekbench {

// The recent states of a run, for a delayed measurement.
class History {
 public:
  explicit History(std::size_t states) : states_(states), differences_(states) {}

  // Times rise. The slopes may be left out if only held() is used.
  void record(double time, std::span<const double> state, std::span<const double> slope);
  // At a break some derivative of the states jumps, and no polynomial reaches across it.
  struct Break {
    double time = kInfinity;
    int order = 0;  // of that derivative
  };
  void mark_break(int order);  // at the time last recorded
  [[nodiscard]] double last_time() const { return times_.back(); }
  [[nodiscard]] Break break_after(double time) const;
  void forget_before(double time);

  // The last state recorded up to the time, or the first one.
  void held(double time, std::span<double> state) const;
  // Hermite's polynomial of degree 7, through four records around the time.
  void interpolate(double time, std::span<double> state);

 private:
  static constexpr std::size_t kPoints = 4;

  [[nodiscard]] std::size_t record_before(double time) const;
  void fit_from(std::size_t left);

  std::size_t states_;
  std::vector<double> times_;
  std::vector<Break> breaks_;
  bool is_broken_ = false;
  std::vector<double> values_;  // by record, the states and then their slopes

  // The polynomial last fitted, in Newton's form.
  double fit_start_ = kInfinity;
  double fit_end_ = -kInfinity;
  std::vector<double> nodes_;
  std::vector<std::array<double, 2 * kPoints>> differences_;
};

}  // namespace seekbench
