#pragma once

#include <span>
#include <vector>
#include "framework/expression/tape.hpp"

namespace seekbench {

// Elapsed times first, first + period, ... at which a signal's derivatives jump. Engines find such
// places unaided; naming them only saves the search.
struct Kinks {
  Expr first;
  Expr period;
};

// The named kinks, and the breaks of every curve in some formulas. Safe to share between threads.
struct KinkSet {
  KinkSet() = default;
  KinkSet(const std::vector<Kinks>& named, const Exprs& formulas);

  Tape periodic;  // each one's first time and period
  Tape breaks;    // how far off each curve's next break is
};

class KinkFinder {
 public:
  KinkFinder(const KinkSet& set, std::span<const double> scenario)
      : set_(&set), periodic_(set.periodic, scenario), breaks_(set.breaks, scenario) {}

  // The first kink more than `margin` after the time, or the horizon.
  double next(double time, double margin, double horizon);

 private:
  const KinkSet* set_;
  Evaluator periodic_;
  Evaluator breaks_;
};

}  // namespace seekbench
