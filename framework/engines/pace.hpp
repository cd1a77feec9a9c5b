#pragma once

#include "framework/controllers/controller.hpp"

namespace seekbench {

// How fast a closed loop moves along the optimum, as formulas in time alone. Plant, lag, delay and
// noise are left out of the phase speeds.
struct Pace {
  Exprs frequency;    // omega_i eta', in rad/s
  Exprs phase_speed;  // Omega_i: the frequency as the cost shifts it; NaN where it is not known
  Exprs input_speed;  // the size of x_i', in its scale
  Expr busiest;       // roughly the fastest that any phase turns, noise included
  Expr stop_rate;     // the work that samples, noise, delay and lag force, in cycles per unit time
  Expr cycles;        // of the fastest dither since the start, unshifted
  Expr shift;         // Omega_i / eta' = omega_i + k_i shift, for the paper's law
  Expr plant_time;    // under a digital law, roughly the plant's time constant at the start
};

Pace pace_of(const Problem& problem, const Controller& controller);

}  // namespace seekbench
