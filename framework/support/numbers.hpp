#pragma once

#include <limits>
#include <numbers>

namespace seekbench {

inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kTwoPi = 2 * std::numbers::pi;

// The square of a smaller distance would lose digits.
inline constexpr double kSmallestDistance = 1e-150;

}  // namespace seekbench
