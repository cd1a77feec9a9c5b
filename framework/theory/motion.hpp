#pragma once

#include <span>
#include <vector>

#include "framework/expression/tape.hpp"
#include "framework/problems/problem.hpp"
#include "framework/theory/breaks.hpp"
#include "framework/theory/standing.hpp"

namespace seekbench {

// The signals of Assumption 3, compiled. Safe to share between threads.
struct MotionTapes {
  explicit MotionTapes(const Problem& problem);

  struct Watched {
    const char* name;
    int order;              // of the highest derivative that must be bounded
    Standing if_not;        // unknown for a signal that only bears on those of the assumption
    bool followed = false;  // numerically, so only over the horizon and to a tolerance
  };

  std::vector<Watched> watched;
  Tape derivatives;      // of each watched signal, from order 0 to its own
  Tape must_be_bounded;  // the signals of the assumption that are not known to be
  Tape drivers;          // for an optimum that is not stated: what moves it
  std::vector<BreakSite> sites;
  bool recorded = false;
};

// Assumption 3, for all time from the start. A family's own path is not examined.
Evidence assess_motion(const MotionTapes& tapes, std::span<const double> scenario,
                       const Coverage& coverage);

}  // namespace seekbench
