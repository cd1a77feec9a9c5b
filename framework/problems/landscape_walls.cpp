// The bounds as walls, by the projected Newton method (Bertsekas, SIAM J. Control Optim. 20, 1982).

#include <algorithm>
#include <cmath>

#include "framework/problems/landscape.hpp"

namespace seekbench {

void Landscape::keep_within_bounds(bool on) {
  low_walls_ = on ? low_bounds() : Point();
  high_walls_ = on ? high_bounds() : Point();
}

Point Landscape::within_walls(Point x) const {
  for (std::size_t i = 0; i < low_walls_.size(); ++i)
    x[i] = std::clamp(x[i], low_walls_[i], high_walls_[i]);
  return x;
}

bool Landscape::is_beyond_walls(const Point& x) const {
  for (std::size_t i = 0; i < low_walls_.size(); ++i) {
    if (x[i] < low_walls_[i] || x[i] > high_walls_[i]) return true;
  }
  return false;
}

// An input that the slope presses against a wall gets a bowl of its own, whose bottom is there. One
// that is nearly there counts too, or the steps would close in on the wall for ever.
void Landscape::pin_to_walls(const Point& x, Point& gradient, Matrix& hessian) const {
  std::vector<std::pair<std::size_t, double>> pinned;
  double curvature = 0;
  for (std::size_t i = 0; i < low_walls_.size(); ++i) {
    const double gap = x[i] - (gradient[i] > 0 ? low_walls_[i] : high_walls_[i]);
    const double near = hessian[i][i] > 0 ? 1e-3 * std::abs(gradient[i]) / hessian[i][i] : 0;
    if (std::abs(gradient[i]) > 0 && (gap == 0 || std::abs(gap) <= near)) {
      pinned.emplace_back(i, gap);
    } else {
      curvature = std::fmax(curvature, std::abs(hessian[i][i]));
    }
  }
  if (!(curvature > 0 && std::isfinite(curvature))) curvature = 1;
  for (const auto& [i, gap] : pinned) {
    for (std::size_t j = 0; j < x.size(); ++j) hessian[i][j] = hessian[j][i] = 0;
    hessian[i][i] = curvature;
    gradient[i] = curvature * gap;
  }
}

}  // namespace seekbench
