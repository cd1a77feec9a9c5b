#pragma once

#include <optional>
#include <vector>
#include "framework/controllers/controller.hpp"

namespace seekbench {

// A controller wired to a problem: state' = derivative(state, s), and what is measured on the way.
// Under a delay, state number N + i is state i as it was a delay ago, where N is their count.
struct ClosedLoop {
  Equations states;  // a state without a name is not shown
  Exprs speed;       // how large the first states' derivatives get, where that is known
  std::optional<Expr> sample_time;
  Exprs after_sample;  // a digital controller's step: the states just after a sampling instant
  std::optional<Expr> delay;

  Exprs input;
  Exprs optimum;
  Expr cost;
  Expr measured;  // the cost as the controller last read it
  Expr optimal_cost;
  Expr cost_gap;                     // y - y*
  Expr effort;                       // |x'|^2
  Expr reading_gain;                 // how much the law magnifies an error in the measured cost
  std::optional<std::size_t> gauge;  // see System
};

ClosedLoop close_loop(const Problem& problem, const Controller& controller);

}  // namespace seekbench
