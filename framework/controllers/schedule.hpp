#pragma once

#include <optional>

#include "framework/config/number_reader.hpp"
#include "framework/expression/graph.hpp"
#include "framework/expression/tape.hpp"

namespace seekbench {

// The time-varying gains in x_i' = nu sqrt(alpha_i omega_i) cos(omega_i eta + k_i phi y)
// (Yilmaz, Diagne and Krstic, arXiv:2402.14178, Table 1), as formulas in the elapsed time s.
struct Schedule {
  Expr nu;
  Expr phi;
  Expr eta;  // less the start time

  std::optional<Expr> cap_time;  // when the gains stop growing
};

// g = 1.
Schedule constant_schedule(Graph& graph);

// g = (1 + beta s)^(1/r), nu = g^m, phi = g^2, eta = g^(r+2) - 1.
Schedule asymptotic_schedule(Expr beta, Expr r, Expr m);

// g = exp(lambda s), nu = g^p, phi = g^2, eta = g^2 - 1.
Schedule exponential_schedule(Expr lambda, Expr p);

// From `time` on the gains and the frequency eta' are constant. eta itself goes on: freezing it
// would stop the dither.
Schedule capped(const Schedule& free, Expr time);

// For a typed schedule. The tape gives a signal over its cap, then eta. A pole of eta, beyond which
// the signal may fall again, is not stepped over. The horizon if the cap is never reached.
double first_time_at_cap(Evaluator tape, double horizon);

// The tape gives eta, nu and phi. When, if ever, eta fails to rise or one is not finite.
std::optional<double> first_fault_of_schedule(Evaluator tape, double horizon);

}  // namespace seekbench
