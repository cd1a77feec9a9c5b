// bowl(e) = kappa1 |e|^2 / 2 + (kappa2 - kappa1) sum_i h(z_i), z = Q e with Q a random rotation,
// h(z) = w^2 (sqrt(1 + (z/w)^2) - 1). Since h'' falls from 1 at z = 0 towards 0, the curvature is
// kappa2 at the optimum and tends to kappa1 beyond the width w.

#include <fmt/core.h>

#include <algorithm>

#include "framework/problems/family.hpp"
#include "framework/problems/random_geometry.hpp"
#include "framework/support/linear_algebra.hpp"

namespace seekbench {

Expr read_pseudo_huber(const Field& problem, const Exprs& e, const Curvature& curvature,
                       NumberReader& reader) {
  const std::size_t n = e.size();
  const Expr width = reader.number(problem.at("width", "0.1"), "width", Range::kPositive);
  std::vector<Slot> slots;
  for (std::size_t i = 0; i < n * n; ++i) {
    slots.push_back({fmt::format("rotation_{}_{}", i / n + 1, i % n + 1), "An entry of Q"});
  }
  const NormalAxes normals(reader.space().design(), "rotation", n * n);
  const Exprs q = reader.space().add(slots, [=](const Draw& draw, std::span<double> out) {
    std::ranges::copy(random_rotation(normals.draw(draw), n), out.begin());
  });

  Expr softened = reader.graph().constant(0);
  for (std::size_t i = 0; i < n; ++i) {
    Expr z = reader.graph().constant(0);
    for (std::size_t j = 0; j < n; ++j) z = z + q[i * n + j] * e[j];
    // h in a form that does not cancel near z = 0.
    softened = softened + square(z) / (1 + call(Op::kSqrt, 1 + square(z) * (1 / square(width))));
  }
  return 0.5 * curvature.kappa1 * sum_of_squares(e) +
         (curvature.kappa2 - curvature.kappa1) * softened;
}

}  // namespace seekbench
