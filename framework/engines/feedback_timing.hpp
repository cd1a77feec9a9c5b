#pragma once

#include <span>
#include <vector>
#include "framework/engines/history.hpp"
#include "framework/engines/system.hpp"
#include "framework/expression/tape.hpp"

namespace seekbench {

// The part of a pass that is no differential equation: a digital controller's sampling instants,
// and the past that a delayed measurement reads.
class FeedbackTiming {
 public:
  // `level` is the pass's.
  FeedbackTiming(const System& system, std::span<const double> scenario, double horizon, int level);

  // Times this close to a sampling instant count as that instant.
  [[nodiscard]] double slack() const { return slack_; }
  // The latest time that a stride from `time` may reach. `share` shortens it for a finer pass.
  [[nodiscard]] double limit(double time, double share) const;

  // To be called at the start and after every stride. Takes a sample if one is due, and says so.
  bool arrive(double time, std::span<double> state);

  // The states a delay before the time.
  void recall(double time, std::span<double> past);

 private:
  [[nodiscard]] double next_instant() const { return samples_ * sample_time_; }

  const System* system_;
  double sample_time_ = 0;
  double delay_ = 0;
  double slack_ = 0;
  double jitter_;
  double samples_ = 0;
  Evaluator formulas_;  // the digital step, or else the derivatives
  History history_;
  std::vector<double> with_past_;
  std::vector<double> slope_;
};

}  // namespace seekbench
