#pragma once

#include <span>
#include <vector>

namespace seekbench {

// From 1, with ties given their mean rank.
std::vector<double> ranks(std::span<const double> values);

// Wilcoxon's signed-rank test, two-sided. Zeros are dropped. Exact up to 50 differences, ties
// included; beyond that normal, with the variance corrected for ties.
double signed_rank_p(std::span<const double> differences);

// Holm's adjustment of a family of p-values.
std::vector<double> holm(std::span<const double> p);

}  // namespace seekbench
