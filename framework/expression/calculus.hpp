#pragma once

#include <span>

#include "framework/expression/graph.hpp"
#include "framework/expression/rewriter.hpp"

namespace seekbench {

// The forms that take many formulas walk what those share only once.

// The partial derivative by a leaf: the elapsed time, a state or a parameter.
Exprs derivative(const Exprs& formulas, Expr variable);
inline Expr derivative(Expr formula, Expr variable) {
  return derivative(Exprs{formula}, variable)[0];
}

// The formula with each of `from` replaced by its partner in `to`.
Exprs substitute(const Exprs& formulas, std::span<const Expr> from, std::span<const Expr> to);
inline Expr substitute(Expr formula, std::span<const Expr> from, std::span<const Expr> to) {
  return substitute(Exprs{formula}, from, to)[0];
}
template <typename Formulas>
Formulas substitute(const Formulas& formulas, Expr from, Expr to) {
  return substitute(formulas, {&from, 1}, {&to, 1});
}

inline Exprs map_leaves(const Exprs& formulas, const LeafMap& image) {
  return Rewriter(image)(formulas);
}

inline Exprs at_start_time(const Exprs& formulas) {
  return map_leaves(formulas, [](Expr leaf) {
    return leaf.node().op == Op::kTime ? leaf.graph->constant(0) : leaf;
  });
}
inline Expr at_start_time(Expr formula) { return at_start_time(Exprs{formula})[0]; }

// The total derivatives by time, given the rate of each state.
Exprs rates_along(const Exprs& formulas, const LeafMap& rate);

// The formula less its added terms that are free of the state. A difference of two such parts
// keeps the digits that a large offset would cancel.
Expr state_part(Expr formula);
// Those terms.
Expr state_free_part(Expr formula);

}  // namespace seekbench
