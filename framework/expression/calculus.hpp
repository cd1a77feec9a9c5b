#pragma once

#include <span>

#include "framework/expression/graph.hpp"

namespace seekbench {

// The partial derivative by a leaf: the elapsed time, a state or a parameter.
Expr derivative(Expr formula, Expr variable);

// The formula with each of `from` replaced by its partner in `to`.
Expr substitute(Expr formula, std::span<const Expr> from, std::span<const Expr> to);
inline Expr substitute(Expr formula, Expr from, Expr to) {
  return substitute(formula, {&from, 1}, {&to, 1});
}

inline Expr at_start_time(Expr formula) {
  return substitute(formula, formula.graph->elapsed(), formula.graph->constant(0));
}

// The total derivative by time, when the states have these slopes.
Expr rate_along(Expr formula, const Exprs& slopes);

// The formula less its added terms that are free of the state. A difference of two such parts
// keeps the digits that a large offset would cancel.
Expr state_part(Expr formula);
// Those terms.
Expr state_free_part(Expr formula);

}  // namespace seekbench
