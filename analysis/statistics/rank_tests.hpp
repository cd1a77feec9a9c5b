#pragma once

#include <span>
#include <vector>

#include "analysis/statistics/intervals.hpp"

namespace seekbench {

// From 1, with ties given their mean rank.
std::vector<double> ranks(std::span<const double> values);

// Wilcoxon's signed-rank test, two-sided. Zeros are dropped. Exact up to 50 differences, ties
// included; beyond that normal, with the variance corrected for ties.
double signed_rank_p(std::span<const double> differences);

// Holm's adjustment of a family of p-values.
std::vector<double> holm(std::span<const double> p);

// Two controllers on the same scenarios. A failed run is infinite, and two failed runs tie.
struct PairedComparison {
  Estimate ratio;        // the median of a / b; for values that can be negative, of a - b
  Estimate improvement;  // the chance that a is below b, with a tie as half
  double p = kNaN;       // of the signed-rank test on log(a / b), or on a - b
};

PairedComparison compare_pairs(std::span<const double> a, std::span<const double> b,
                               bool as_ratio = true);

}  // namespace seekbench
