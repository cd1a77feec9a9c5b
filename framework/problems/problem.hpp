#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "framework/config/number_reader.hpp"
#include "framework/expression/graph.hpp"

namespace seekbench {

inline constexpr std::size_t kMostInputs = 32;

// Elapsed times first, first + period, ... at which a signal's derivatives jump. Engines find such
// places unaided; naming them only saves the search.
struct Kinks {
  Expr first;
  Expr period;
};

// The constants of Assumption 2, where they are known exactly.
struct Curvature {
  Expr kappa1;
  Expr kappa2;
};

// What a family knows about itself, for all time.
struct KnownConstants {
  Curvature curvature;
  Expr speed_bound;  // on the optimum; infinite if there is none
  Expr bounded;      // 1 if the optimum and its derivatives are bounded, else 0
};

// A cost, as formulas in the scenario's values, the elapsed time and the inputs (states 0 to n-1).
struct Problem {
  Expr cost;
  Exprs optimum;
  Exprs initial;
  bool maximize = false;
  std::vector<Kinks> kinks;
  std::optional<KnownConstants> known;

  [[nodiscard]] std::size_t inputs() const { return initial.size(); }
  // What the controller minimises.
  [[nodiscard]] Expr objective() const { return maximize ? -cost : cost; }
  [[nodiscard]] Exprs formulas() const;
  // A formula in the inputs, taken along the optimum.
  [[nodiscard]] Expr at_optimum(Expr formula) const;
};

Problem read_problem(const Field& field, NumberReader& reader);

}  // namespace seekbench
