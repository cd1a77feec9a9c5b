#pragma once

#include <span>

#include "framework/engines/cycle_clock.hpp"

namespace seekbench {

// A run is cut into legs, each either averaged or in full. A leg lies within an interval, and is
// short enough for the cycle count to grow by no more than half.
double leg_end(CycleClock& clock, double start, double interval_end);

// The cycles of the legs in which averaging is expected not to hold, judged near the optimum.
double expected_full_cycles(const System& system, std::span<const double> scenario, double horizon);

}  // namespace seekbench
