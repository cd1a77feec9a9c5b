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

CurveView::CurveView(const double* curve, int order)
    : breaks_(curve + 2, static_cast<std::size_t>(curve[0]) + 1),
      coefficients_(curve + 2 + breaks_.size()),
      terms_(static_cast<int>(curve[1])),
      order_(order) {}

CurveView CurveView::derivative() const {
  CurveView next = *this;
  ++next.order_;
  return next;
}

double CurveView::branch_at(double time) const {
  if (std::isnan(time)) return time;
  return static_cast<double>(std::ranges::upper_bound(breaks_, time) - breaks_.begin());
}

Interval CurveView::cell_of(double branch) const {
  const auto next = static_cast<std::size_t>(branch);
  return {next == 0 ? -kInfinity : breaks_[next - 1],
          next == breaks_.size() ? kInfinity : breaks_[next]};
}

template <typename Number>
Number CurveView::polynomial(double branch, Number time) const {
  if (std::isnan(branch)) return branch + Number{};
  const auto next = static_cast<std::size_t>(branch);
  const std::size_t piece = std::clamp<std::size_t>(next, 1, breaks_.size() - 1) - 1;
  const bool beyond = next != piece + 1;
  if (beyond && order_ > 0) return {};
  const double half = (breaks_[piece + 1] - breaks_[piece]) / 2;
  const Number u =
      beyond ? (next == 0 ? -1.0 : 1.0) + Number{} : -1.0 + 1 / half * (-breaks_[piece] + time);
  const double* coefficients = coefficients_ + piece * static_cast<std::size_t>(terms_);
  Number sum{};
  for (int k = terms_; k-- > order_;) {
    double term = coefficients[k];
    for (int j = 0; j < order_; ++j) term *= (k - j) / half;
    sum = term + sum * u;
  }
  return sum;
}

double CurveView::on_branch(double branch, double time) const { return polynomial(branch, time); }

Interval CurveView::on_branch(double branch, Interval time) const {
  return polynomial(branch, time);
}

double CurveView::at(double time) const {
  // A rounding error beyond either end, a derivative is still that of the data.
  const double margin = 1e-12 * (breaks_.back() - breaks_.front());
  const bool within = Interval{breaks_.front(), breaks_.back()}.widened(margin).holds(time);
  const double branch = branch_at(time);
  if (!within) return on_branch(branch, time);
  return on_branch(std::clamp(branch, 1.0, static_cast<double>(breaks_.size() - 1)),
                   std::clamp(time, breaks_.front(), breaks_.back()));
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
