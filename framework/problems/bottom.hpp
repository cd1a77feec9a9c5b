#pragma once

#include <cstdint>

#include "framework/problems/landscape.hpp"
#include "framework/support/linear_algebra.hpp"

namespace seekbench {

enum class Bottom : std::uint8_t {
  kCurved,  // found to rounding error by Newton's method
  kTip,     // a kink, or a minimum without curvature
  kRough,   // no lower point was found, and no derivative confirms it
  kNone     // the objective falls without end
};

// Moves x to the bottom of the well that it is in. `length` is the problem's scale.
Bottom find_bottom(Landscape& landscape, Point& x, double length);

// The same, and quicker, where x was a bottom of that kind a moment ago.
Bottom find_bottom_again(Landscape& landscape, Point& x, double length, Bottom last);

// Whether no point a hundredth of a length away is as low.
bool is_only_bottom(Landscape& landscape, const Point& x, double length, Bottom kind);

}  // namespace seekbench
