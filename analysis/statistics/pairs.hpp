#pragma once

#include <cstddef>
#include <vector>

#include "analysis/data/reading.hpp"
#include "analysis/statistics/intervals.hpp"
#include "framework/metrics/metrics.hpp"

// Controllers, or two results of one, on the same scenarios.
namespace seekbench {

// log(a / b), or a - b, for each scenario; NaN where either is unknown. It is 0 for a tie: two
// failures, or values that their accuracy or a bound leaves in no certain order. A failure loses to
// anything else by an infinite amount. A pair is a repeat if both its runs are.
Readings paired_changes(const Readings& a, const Readings& b, bool as_ratio);

// The ratio is unknown if half of the pairs or more tie because of a bound.
struct PairedComparison {
  Estimate ratio;        // the median of a / b; for values that can be negative, of a - b
  Estimate improvement;  // the chance that a is below b, with a tie as half
  double p = kNaN;       // of the signed-rank test on log(a / b), or on a - b
  bool all_tie = false;
};

PairedComparison compare_pairs(const Readings& a, const Readings& b, bool as_ratio = true);

struct Pairing {
  std::size_t a;
  std::size_t b;
  PairedComparison result;  // `improvement` is the chance that a is the better; p is Holm-adjusted
};

// Their places, from the best median to the worst; an unknown one comes just before the failed.
std::vector<std::size_t> order_of_medians(const std::vector<Readings>& controllers, Worse worse);

// Every pair of controllers, the better first; beyond eight, the best against each of the others.
// Even then p is adjusted for every pair, since the data chose the best.
std::vector<Pairing> compare_controllers(const std::vector<Readings>& controllers,
                                         const Metric& metric);

}  // namespace seekbench
