#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "framework/engines/system.hpp"

namespace seekbench {

// The events of a law and a plant, in one pass. Their conditions are made of switches, so a stride
// ends wherever one changes.
class Jumps {
 public:
  Jumps(const System& system, std::span<const double> scenario, double horizon);

  // Given the events' truths, sets the states of those that turned true since the last call, and
  // says whether any did. `point` is the state, and any past one, before the jump.
  bool fire(double time, std::span<const double> truths, std::span<const double> point,
            std::span<double> state);

  // Whether events have set each other off without end, or are closing in on one instant.
  [[nodiscard]] bool are_endless() const { return are_endless_; }

 private:
  struct Record {
    bool is_true = true;       // so that none fires at the start
    double time = -kInfinity;  // when it last fired
    double gap = 0;            // to the time before
    double first_gap = 0;      // of those that have each been shorter than the last
    int shorter_gaps = 0;
    int repeats = 0;  // within one instant
  };

  void note_firing(Record& record, double time);

  const System& system_;
  double horizon_;
  Evaluator values_;
  std::vector<Record> records_;
  bool are_endless_ = false;
};

}  // namespace seekbench
