#pragma once

#include <span>

#include "framework/engines/system.hpp"

namespace seekbench {

// The size of the closed loop's fastest pole at the start, in 1/s: a fast filter or plant shortens
// the steps as a fast dither does. 0 where that is unknown, or the law says how fast it moves.
double fastest_pole(const System& system, std::span<const double> scenario);

}  // namespace seekbench
