#include "framework/engines/averaged/radau.hpp"

#include <cmath>
#include <numbers>

namespace seekbench {
namespace {

constexpr double kRoot6 = std::numbers::sqrt2 * std::numbers::sqrt3;
using StageRow = std::array<double, RadauStep::kStages>;
constexpr StageRow kRadauNodes{(4 - kRoot6) / 10, (4 + kRoot6) / 10, 1};
constexpr std::array<StageRow, RadauStep::kStages> kRadauCoupling{{
    {(88 - 7 * kRoot6) / 360, (296 - 169 * kRoot6) / 1800, (-2 + 3 * kRoot6) / 225},
    {(296 + 169 * kRoot6) / 1800, (88 + 7 * kRoot6) / 360, (-2 - 3 * kRoot6) / 225},
    {(16 - kRoot6) / 36, (16 + kRoot6) / 36, 1.0 / 9},
}};

}  // namespace

// The Jacobian leaves out how the gains depend on the mean, which only slows the convergence.
Point RadauStep::newton_update(const Point& start) const {
  const std::size_t n = start.size();
  Matrix matrix(kStages * n, Point(kStages * n));
  Point residual(kStages * n);
  for (std::size_t row = 0; row < residual.size(); ++row) {
    const std::size_t i = row % n;
    residual[row] = start[i] - stages_[row / n].lag()[i];
    for (std::size_t k = 0; k < kStages; ++k) {
      const MeanPoint& stage = stages_[k];
      const double weight = h_ * kRadauCoupling[row / n][k];
      const double gain = weight * stage.gain(i);
      residual[row] -= gain * stage.gradient(i) + weight * stage.optimum_rate(i);
      for (std::size_t j = 0; j < n; ++j) matrix[row][k * n + j] = gain * stage.hessian(i, j);
    }
    matrix[row][row] += 1;
  }
  return solve_linear(matrix, residual);
}

bool RadauStep::take(const MeanPoint& from, double end, double accuracy) {
  constexpr int kMostIterations = 10;
  h_ = end - from.time();
  for (std::size_t k = 0; k < kStages; ++k) {
    stages_[k].set_time(k + 1 == kStages ? end : from.time() + kRadauNodes[k] * h_);
    stages_[k].set_lag(from.lag());
  }
  Point lag(from.inputs());
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    const Point update = newton_update(from.lag());
    for (std::size_t k = 0; k < kStages; ++k) {
      for (std::size_t i = 0; i < lag.size(); ++i)
        lag[i] = stages_[k].lag()[i] + update[k * lag.size() + i];
      stages_[k].set_lag(lag);
    }
    if (!(length(update) > accuracy)) return std::isfinite(length(update));
  }
  return false;
}

double RadauStep::integral(double (MeanPoint::*of)() const) const {
  double sum = 0;
  for (std::size_t k = 0; k < kStages; ++k) sum += kRadauCoupling.back()[k] * (stages_[k].*of)();
  return h_ * sum;
}

}  // namespace seekbench
