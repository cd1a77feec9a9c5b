#pragma once

#include <cstddef>

#include "framework/expression/signal_fit.hpp"
#include "framework/problems/landscape.hpp"

namespace seekbench {

// What is needed to follow, through time, an optimum that is not stated and a plant's states at
// rest there. Safe to share between threads.
struct PathTapes {
  explicit PathTapes(const Problem& problem);

  bool searched;  // the optimum is not stated
  bool within_bounds;
  bool maximize;
  bool with_cost;  // for Problem::found_cost
  Tape guess;
  SignalSet signals;  // all that moves the problem
  std::size_t recorded_rows = 0;
};

// Appends the curves that Problem::at_rest, a searched Problem::optimum and Problem::found_cost
// refer to. Throws
// InputError, with the time and the cause, where they cannot be followed within the landscape's
// work budget.
void follow_optimum(const PathTapes& tapes, const LandscapeTapes& landscape, double start_time,
                    double horizon, Scenario& scenario);

}  // namespace seekbench
