#pragma once

#include <vector>

#include "analysis/statistics/intervals.hpp"

namespace seekbench {

// The centre of a sample, with its uncertainty.
struct Location {
  double value = kNaN;
  double variance = kInfinity;  // of that value
  double freedom = 0;           // degrees

  [[nodiscard]] Estimate estimate() const;  // by Student's t
  [[nodiscard]] double p() const;           // two-sided, against 0
};

// The mean of what is left when a share is cut from each end, with Yuen's variance.
Location trimmed_location(std::vector<double> values, double trim = 0);

// Of independent samples, with Welch's degrees of freedom.
Location operator-(const Location& a, const Location& b);

}  // namespace seekbench
