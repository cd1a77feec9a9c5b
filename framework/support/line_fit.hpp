#pragma once

#include <span>

namespace seekbench {

struct LineFit {
  double slope;
  double intercept;
  double r_squared;
};

// Ordinary least squares of y on x.
LineFit fit_line(std::span<const double> x, std::span<const double> y);

}  // namespace seekbench
