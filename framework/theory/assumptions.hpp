#pragma once

#include <array>
#include <span>

#include "framework/expression/signal_fit.hpp"
#include "framework/problems/landscape.hpp"

namespace seekbench {

// What the assumptions of arXiv:2402.14178 need of a problem, compiled. Safe to share.
struct AssumptionTapes {
  explicit AssumptionTapes(const Problem& problem);

  bool exact;  // a family, whose constants are known
  Tape known;  // for a family: kappa1, kappa2, the speed bound, whether its path is bounded
  Tape must_be_bounded;  // the signals of Assumption 3 that are not known to be
  SignalSet optimum;
};

struct Assumptions {
  double kappa1 = kNaN;
  double kappa2 = kNaN;
  bool moving = false;
  // 1: the optimum is the only minimiser. 2: strong convexity and bounded curvature.
  // 3: the optimum, the optimal cost and their derivatives are bounded.
  std::array<bool, 3> hold{};

  [[nodiscard]] bool all_hold() const { return hold[0] && hold[1] && hold[2]; }
};

// For a typed cost these are estimates, from samples within `radius` of the optimum.
Assumptions assess_assumptions(const AssumptionTapes& tapes, const LandscapeTapes& landscape,
                               std::span<const double> scenario, double horizon, double radius);

}  // namespace seekbench
