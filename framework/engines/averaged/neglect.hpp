#pragma once

#include "framework/engines/averaged/mean_model.hpp"

namespace seekbench {

// The estimate below which the averaged dynamics are used, as a share of the RMS error.
inline constexpr double kMostNeglect = 0.01;

// What averaging leaves out between two nearby points. docs/methods.md lists the terms.
struct Neglect {
  double in_velocity = kInfinity;  // as a share of the mean's velocity
  double in_error = kInfinity;     // as a share of the RMS error
};

// `window` is the time over which the error is averaged, and `smooth_span` one over which the
// problem's signals turn by a few radians.
Neglect neglect_between(const MeanPoint& from, const MeanPoint& to, double window,
                        double smooth_span);

}  // namespace seekbench
