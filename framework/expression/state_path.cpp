#include "framework/expression/state_path.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "framework/support/linear_algebra.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kPathTerms = StatePath::kTerms;

// Samples of the slope's polynomial itself, or of its integral.
StatePath::Rule interpolation_rule(const StatePath::Row& nodes, bool integrated) {
  Matrix powers(kPathTerms, Point(kPathTerms));
  for (std::size_t j = 0; j < kPathTerms; ++j) {
    for (std::size_t k = 0; k < kPathTerms; ++k) {
      const auto degree = static_cast<double>(integrated ? k + 1 : k);
      powers[j][k] = std::pow(nodes[j], degree) / (integrated ? degree : 1);
    }
  }
  StatePath::Rule rule;
  for (std::size_t j = 0; j < kPathTerms; ++j) {
    Point unit(kPathTerms);
    unit[j] = 1;
    std::ranges::copy(solve_linear(powers, unit), rule[j].begin());
  }
  return rule;
}

}  // namespace

StatePath::Rule StatePath::rule_for_slopes(const Row& nodes) {
  return interpolation_rule(nodes, false);
}

const StatePath::Row& StatePath::value_nodes() {
  static const Row nodes = [] {
    Row chebyshev;
    for (std::size_t j = 0; j < kTerms; ++j)
      chebyshev[j] = (1 - std::cos(std::numbers::pi * static_cast<double>(j + 1) / kTerms)) / 2;
    return chebyshev;
  }();
  return nodes;
}

void StatePath::set_by_slopes(std::size_t state, double first, const Row& slopes,
                              const Rule& rule) {
  first_[state] = first;
  Row sum{slopes[0]};  // kept out of the sums' rounding
  for (std::size_t j = 1; j < kTerms; ++j) {
    for (std::size_t k = 0; k < kTerms; ++k) sum[k] += (slopes[j] - slopes[0]) * rule[j][k];
  }
  slopes_[state] = sum;
}

void StatePath::set_by_values(std::size_t state, double first, const Row& values) {
  static const Rule rule = interpolation_rule(value_nodes(), true);
  first_[state] = first;
  const double change = values.back() - first;
  Row sum{change / span_.width()};
  for (std::size_t j = 0; j + 1 < kTerms; ++j) {
    const double bend = (values[j] - first - change * value_nodes()[j]) / span_.width();
    for (std::size_t k = 0; k < kTerms; ++k) sum[k] += bend * rule[j][k];
  }
  slopes_[state] = sum;
}

double StatePath::value(std::size_t state, double time) const {
  static constexpr Row kShares{1, 1. / 2, 1. / 3, 1. / 4, 1. / 5, 1. / 6, 1. / 7, 1. / 8};
  const double share = (time - span_.low) / span_.width();
  double mean_slope = 0;
  for (std::size_t k = kTerms; k-- > 0;)
    mean_slope = mean_slope * share + slopes_[state][k] * kShares[k];
  return first_[state] + (time - span_.low) * mean_slope;
}

// A polynomial lies within the hull of its coefficients in Bernstein's basis.
Bound StatePath::bound(std::size_t state, Interval time) const {
  static constexpr Row kOverBinomials{1, 1. / 7, 1. / 21, 1. / 35, 1. / 35, 1. / 21, 1. / 7, 1};
  Row c = slopes_[state];
  const double shift = (time.low - span_.low) / span_.width();
  for (std::size_t j = 0; j + 1 < kTerms; ++j) {
    for (std::size_t k = kTerms - 1; k > j; --k) c[k - 1] += shift * c[k];
  }
  const double share = time.width() / span_.width();
  double scale = 1;
  for (std::size_t k = 0; k < kTerms; ++k, scale *= share) c[k] *= scale * kOverBinomials[k];
  for (std::size_t j = 1; j < kTerms; ++j) {
    for (std::size_t k = kTerms - 1; k >= j; --k) c[k] += c[k - 1];
  }
  double control = value(state, time.low);
  Bound bound{control, Interval::point(control), Interval::point(c[0]),
              kEpsilon * std::max(std::abs(control), std::abs(first_[state]))};
  for (const double slope : c) {
    control += slope * time.width() / kTerms;
    bound.range = hull(bound.range, Interval::point(control));
    bound.slope = hull(bound.slope, Interval::point(slope));
  }
  return bound;
}

}  // namespace seekbench
