#pragma once

#include <optional>

#include "framework/config/number_reader.hpp"
#include "framework/expression/graph.hpp"

namespace seekbench {

// The time-varying gains in x_i' = nu sqrt(alpha_i omega_i) cos(omega_i eta + k_i phi y)
// (Yilmaz, Diagne and Krstic, arXiv:2402.14178, Table 1), as formulas in the elapsed time s.
struct Schedule {
  Expr nu;
  Expr phi;
  Expr eta;  // less the start time, so 0 at s = 0
  Expr growth;
  std::optional<Expr> cap_time;  // when the gains stop growing
};

// g = 1.
Schedule constant_schedule(Graph& graph);

// g = (1 + beta s)^(1/r), nu = g^m, phi = g^2, eta = g^(r+2) - 1.
Schedule asymptotic_schedule(Expr beta, Expr r, Expr m, std::optional<Expr> max_growth);

// g = exp(lambda s), nu = g^p, phi = g^2, eta = g^2 - 1.
Schedule exponential_schedule(Expr lambda, Expr p, std::optional<Expr> max_growth);

}  // namespace seekbench
