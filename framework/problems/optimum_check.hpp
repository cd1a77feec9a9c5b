#pragma once

#include <span>

#include "framework/problems/landscape.hpp"

namespace seekbench {

struct OptimumQuery {
  double start_time = 0;
  double horizon = 1;
  bool maximize = false;
  bool is_followed = false;  // not stated; after a jump at the start it has the later value at once
};

// Confirms, at times across the horizon, that the stated optimum is a local optimum of the cost to
// a millionth of the problem's scale. Returns the largest distance found between the two. Throws
// InputError, saying where the true optimum lies, when it is not, or when the work budget ends
// first.
double check_optimum(const LandscapeTapes& tapes, std::span<const double> scenario,
                     const OptimumQuery& query);

}  // namespace seekbench
