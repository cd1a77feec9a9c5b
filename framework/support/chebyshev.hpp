#pragma once

#include <array>

namespace seekbench {

inline constexpr std::size_t kFitTerms = 16;
using FitRow = std::array<double, kFitTerms>;

// cos(pi j / degree), falling from 1 to -1: both ends are sampled.
const FitRow& chebyshev_points();

// The Chebyshev coefficients of the polynomial through values at those points.
FitRow chebyshev_series(const FitRow& values);

// The same polynomial in powers, less its last terms that are below `negligible`.
FitRow in_powers(const FitRow& series, double negligible);

}  // namespace seekbench
