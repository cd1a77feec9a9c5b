#include "framework/expression/curve.hpp"
#include <algorithm>
#include <cmath>
#include "framework/support/numbers.hpp"

namespace seekbench {

Curve make_curve(const std::vector<double>& breaks, const std::vector<double>& coefficients) {
  const auto pieces = static_cast<double>(breaks.size() - 1);
  Curve curve{pieces, static_cast<double>(coefficients.size()) / pieces};
  curve.insert(curve.end(), breaks.begin(), breaks.end());
  curve.insert(curve.end(), coefficients.begin(), coefficients.end());
  return curve;
}

double curve_value(const double* curve, double time, int order) {
  if (std::isnan(time)) return time;
  const auto pieces = static_cast<std::size_t>(curve[0]);
  const auto terms = static_cast<std::size_t>(curve[1]);
  const std::span breaks(curve + 2, pieces + 1);
  const auto next =
      static_cast<std::size_t>(std::ranges::upper_bound(breaks, time) - breaks.begin());
  if (order == CurveQuery::kNextBreak) return next > pieces ? kInfinity : breaks[next];

  const std::size_t piece = std::clamp<std::size_t>(next, 1, pieces) - 1;
  const double half = (breaks[piece + 1] - breaks[piece]) / 2;
  double u = (time - breaks[piece]) / half - 1;
  if (std::abs(u) > 1 + 1e-9 && order > 0) return 0;
  u = std::clamp(u, -1.0, 1.0);

  const double* coefficients = curve + 3 + pieces + piece * terms;
  double sum = 0;
  for (auto k = static_cast<int>(terms); k-- > order;) {
    double term = coefficients[k];
    for (int j = 0; j < order; ++j) term *= (k - j) / half;
    sum = sum * u + term;
  }
  return sum;
}

// The curves, then where each starts, the first one last.
void append_curves(std::vector<double>& scenario, const std::vector<Curve>& curves) {
  std::vector<double> starts;
  for (const Curve& curve : curves) {
    starts.push_back(static_cast<double>(scenario.size()));
    scenario.insert(scenario.end(), curve.begin(), curve.end());
  }
  scenario.insert(scenario.end(), starts.rbegin(), starts.rend());
}

const double* scenario_curve(std::span<const double> scenario, std::size_t curve) {
  return &scenario[static_cast<std::size_t>(scenario[scenario.size() - 1 - curve])];
}

}  // namespace seekbench
