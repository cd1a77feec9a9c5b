// bowl(e) = e'He / 2, H = Q diag(d) Q', with Q a random rotation and d spread geometrically from
// kappa1 to kappa2.

#include <fmt/core.h>

#include "framework/problems/family.hpp"
#include "framework/problems/random_geometry.hpp"
#include "framework/support/linear_algebra.hpp"

namespace seekbench {
namespace {

void fill_upper_triangle(const std::vector<double>& q, std::size_t n, double kappa1, double kappa2,
                         std::span<double> out) {
  // H = kappa1 I + Q diag(d - kappa1) Q' is exactly diagonal when the kappas are equal.
  std::vector<double> excess(n, 0);
  for (std::size_t k = 1; k < n; ++k) {
    const double share = static_cast<double>(k) / static_cast<double>(n - 1);
    excess[k] = kappa1 * std::pow(kappa2 / kappa1, share) - kappa1;
  }
  auto entry = out.begin();
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = i; j < n; ++j, ++entry) {
      *entry = i == j ? kappa1 : 0;
      for (std::size_t k = 1; k < n; ++k) *entry += q[i * n + k] * excess[k] * q[j * n + k];
    }
  }
}

}  // namespace

Expr read_quadratic(const Field& /*problem*/, const Exprs& e, const Curvature& curvature,
                    NumberReader& reader) {
  const std::size_t n = e.size();
  std::vector<Slot> slots;
  for (std::size_t i = 1; i <= n; ++i) {
    for (std::size_t j = i; j <= n; ++j) {
      slots.push_back({fmt::format("hessian_{}_{}", i, j), "An entry of the cost's Hessian"});
    }
  }
  const NormalAxes normals(reader.space().design(), "rotation", n * n);
  const Exprs hessian = reader.space().add(
      slots, [=, low = slot_of(curvature.kappa1), high = slot_of(curvature.kappa2)](
                 const Draw& draw, std::span<double> out) {
        fill_upper_triangle(random_rotation(normals.draw(draw), n), n, draw.values[low],
                            draw.values[high], out);
      });

  Expr bowl = reader.graph().constant(0);
  auto entry = hessian.begin();
  for (std::size_t i = 0; i < n; ++i) {
    Expr row = 0.5 * *entry++ * e[i];
    for (std::size_t j = i + 1; j < n; ++j) row = row + *entry++ * e[j];
    bowl = bowl + e[i] * row;
  }
  return bowl;
}

}  // namespace seekbench
