#pragma once

#include <cstdint>
#include <span>

#include "analysis/statistics/intervals.hpp"

namespace seekbench {

// The mean of what is left when a quarter (rounded down) is cut from each end.
double interquartile_mean(std::span<const double> sorted);

struct Means {
  Estimate mean;                // studentised bootstrap, which allows for skew
  Estimate interquartile_mean;  // percentile bootstrap
};

// Below six values there is no interval. Infinite values are allowed.
Means bootstrap_means(std::span<const double> sorted, std::uint64_t seed);

}  // namespace seekbench
