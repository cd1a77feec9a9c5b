#pragma once

#include <span>
#include <vector>

#include "framework/engines/run.hpp"

namespace seekbench {

// Follows the problem's own metrics through one pass. `values` are the outputs of System::dynamics.
class Scorer {
 public:
  explicit Scorer(const System& system) : system_(system), tallies_(system.scores.size()) {}

  // At the start, and wherever the dynamics have changed. Sets the heights above which crests are
  // watched, and says whether any moved.
  bool begin(std::span<const double> values, std::span<double> state);
  // At the end of each stride. Within an instant the branches may be a mix that never occurs, so
  // only what lasts longer can be a peak.
  void end(std::span<const double> values, double duration, bool lasted);

  // At the horizon.
  void finish(std::span<const double> values, std::span<const double> state, Trace& trace) const;

 private:
  struct Tally {
    double peak = -kInfinity;
    double first = -kInfinity;  // the value since the last change
    double size = 0;            // roughly, the integral of its size
  };

  const System& system_;
  std::vector<Tally> tallies_;
};

// The largest gap between two passes' scores, as a share of each one's size.
double score_gap(const Trace& coarse, const Trace& fine);

}  // namespace seekbench
