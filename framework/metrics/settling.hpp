#pragma once

#include <span>
#include <vector>

namespace seekbench {

// A run that is inside a target at the horizon may just be in a quiet stretch. Of the last times
// at which it was outside each target, this keeps those after which there is evidence that it
// stays, and makes the others infinite. NaN stays NaN.
//
// `rms` is the error in equal windows over the horizon; from `precision_end`, unless that is NaN,
// it is an upper bound. docs/statistics.md has the rule's measured error rates.
std::vector<double> settled_times(std::span<const double> last_outside,
                                  std::span<const double> targets, double horizon,
                                  std::span<const double> rms, double precision_end);

}  // namespace seekbench
