#pragma once

#include <span>

#include "framework/engines/system.hpp"

namespace seekbench {

// What a run will take, worked out along the optimum without simulating.
struct Forecast {
  double cycles = 0;            // of the fastest phase, as the cost shifts it
  double unshifted_cycles = 0;  // of the fastest dither, omega eta / 2 pi
  double load = 0;              // the work in all, in the cycles that would cost as much
  double forced = 0;            // the part of it that samples, noise, delay and lag force
  double full_cycles = 0;       // those that an averaging engine must integrate in full
  double peak_frequency = 0;    // the largest omega_i eta'
  double dither_radius = 0;     // the largest that the dither moves the inputs
};

Forecast forecast(const System& system, std::span<const double> scenario, double horizon);

}  // namespace seekbench
