#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "framework/engines/feedback_timing.hpp"
#include "framework/engines/system.hpp"
#include "framework/expression/enclosure.hpp"

namespace seekbench {

// One pass's dynamics at a point, on given branches.
class Flow {
 public:
  Flow(const System& system, std::span<const double> scenario, FeedbackTiming& timing);

  // Past states are recalled, unless they follow the present ones in `state`.
  void move_to(double time, std::span<const double> state);

  [[nodiscard]] double time() const { return time_; }
  // The states, then any past ones.
  [[nodiscard]] std::span<const double> point() const {
    return std::span(leaves_).first(system_.first_branch());
  }

  // The outputs of System::dynamics.
  void evaluate(const Enclosure& side, std::vector<double>& values);
  // A bound on the rounding error in each derivative last evaluated.
  void bound_rounding(std::span<double> bounds);
  // Gives the side's switches their arguments here, and as slopes their rates under these
  // derivatives.
  void find_rates(Enclosure& side, std::span<const double> derivatives);

 private:
  const System& system_;
  FeedbackTiming& timing_;
  Evaluator dynamics_;
  double time_ = 0;
  bool has_time_ = false;  // whether dynamics_ has been told of it
  std::vector<double> leaves_;
  std::vector<double> scratch_;
  std::vector<Bound> bounds_;
};

}  // namespace seekbench
