#pragma once

#include <vector>
#include "framework/expression/curve.hpp"

namespace seekbench {

// The not-a-knot cubic spline: twice differentiable, but it can overshoot at a sudden change.
Curve spline_through(const std::vector<double>& times, const std::vector<double>& values);

// PCHIP: once differentiable, and never beyond the two values around it.
Curve monotone_through(const std::vector<double>& times, const std::vector<double>& values);

}  // namespace seekbench
