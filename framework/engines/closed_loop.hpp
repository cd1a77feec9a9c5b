#pragma once

#include <vector>

#include "framework/controllers/controller.hpp"
#include "framework/problems/problem.hpp"

namespace seekbench {

// A controller wired to a problem: state' = derivative(state, s), and what is measured on the way.
struct ClosedLoop {
  Exprs initial;
  Exprs derivative;
  Exprs speed;  // how large each derivative gets; step errors are judged against it

  Exprs input;
  Exprs optimum;
  Expr cost;
  Expr optimal_cost;
  Expr cost_gap;  // y - y*
  Expr effort;    // |x'|^2

  Exprs frequency;    // omega_i eta', in rad/s
  Exprs phase_speed;  // Omega_i: the frequency as the cost shifts it
  Expr shift;         // Omega_i / eta' = omega_i + k_i shift
  Expr cycles;        // of the fastest dither since the start, unshifted
  std::vector<Kinks> kinks;
};

ClosedLoop close_loop(const Problem& problem, const Controller& controller, double start_time);

}  // namespace seekbench
