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

  // For a digital law, at the start and after every stride. Takes a sample if one is due, and says
  // so.
  bool sample(double time, std::span<double> state);
  // For a delayed continuous one, likewise.
  void record(double time, std::span<const double> state, std::span<const double> slope);
  // After that, where the states' derivative of this order jumps: the slopes from then on.
  void record_break(double time, std::span<const double> state, std::span<const double> slope,
                    int order);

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
  double last_break_ = 0;
  double short_stride_ = kInfinity;
  int short_strides_left_ = 0;
  Evaluator step_;
  History history_;
  std::vector<double> with_past_;
};

}  // namespace seekbench
