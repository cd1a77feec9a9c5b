#include "framework/theory/assumptions.hpp"

#include <algorithm>
#include <numeric>

#include "framework/expression/calculus.hpp"
#include "framework/support/linear_algebra.hpp"
#include "framework/support/random.hpp"
#include "framework/theory/signal_range.hpp"

namespace seekbench {
namespace {

// Towards the start, both ways along the flattest and steepest axes, and a few at random.
Matrix probe_directions(const Point& optimum, const Point& start, const LocalShape& shape) {
  const std::size_t n = optimum.size();
  if (n == 1) return {{1}, {-1}};
  const RandomStream stream(0, "probe directions");
  Matrix directions{shape.axes.front(), shape.axes.back(), moved(start, optimum, -1)};
  for (std::uint64_t k = 0; k < 4; ++k) {
    directions.emplace_back();
    for (std::size_t i = 0; i < n; ++i) directions.back().push_back(stream.uniform(k, i) - 0.5);
  }
  Matrix units;
  for (const Point& direction : directions) {
    if (length(direction) == 0) continue;
    for (const double sign : {1, -1})
      units.push_back(moved(Point(n, 0), direction, sign / length(direction)));
  }
  return units;
}

class CurvatureSurvey {
 public:
  CurvatureSurvey(const LandscapeTapes& tapes, std::span<const double> scenario, double radius)
      : landscape_(tapes, scenario),
        radius_(radius),
        quadratic_(tapes.hessian_varies < Varies::kWithState) {}

  void look_at(double time) {
    landscape_.set_time(time);
    const Point optimum = landscape_.optimum();
    const LocalShape bottom = landscape_.shape(optimum);
    convexity_.include(bottom.curvatures.front());
    include_curvature(bottom);
    const double floor = landscape_.objective(optimum);
    for (const Point& direction : probe_directions(optimum, landscape_.start(), bottom)) {
      for (const double share : {1.0, 1e-3, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875}) {
        probe(moved(optimum, direction, share * radius_), direction, share * radius_, floor);
        if (quadratic_ && share < 1) break;  // two radii tell a parabola from a kink
      }
    }
  }

  void conclude(Assumptions& found) const {
    found.kappa1 = convexity_.low;
    // A slope that the Hessian cannot explain is a kink.
    found.kappa2 = steepest_ > 10 * curvature_ ? kInfinity : curvature_;
    found.hold[0] = lowest_;
    found.hold[1] = std::isfinite(found.kappa2) && found.kappa1 > 1e-9 * found.kappa2;
  }

 private:
  void include_curvature(const LocalShape& shape) {
    const double size = std::max(-shape.curvatures.front(), shape.curvatures.back());
    curvature_ = std::isnan(size) ? kInfinity : std::max(curvature_, size);
  }

  void probe(const Point& x, const Point& direction, double distance, double floor) {
    const double height = landscape_.objective(x);
    if (!std::isfinite(height)) return;  // outside the cost's domain
    const LocalShape shape = landscape_.shape(x);
    const double slope =
        std::inner_product(direction.begin(), direction.end(), shape.gradient.begin(), 0.0);
    if (!quadratic_) convexity_.include(slope / distance);
    include_curvature(shape);
    steepest_ = std::max(steepest_, length(shape.gradient) / distance);
    if (height < floor - 64 * kEpsilon * std::abs(floor) || (height <= floor && slope <= 0))
      lowest_ = false;
  }

  Landscape landscape_;
  double radius_;
  bool quadratic_;
  Extent convexity_;  // e . gradient / |e|^2
  double curvature_ = 0;
  double steepest_ = 0;
  bool lowest_ = true;
};

}  // namespace

AssumptionTapes::AssumptionTapes(const Problem& problem)
    : exact(problem.known.has_value()), optimum(problem.optimum) {
  const Expr s = problem.cost.graph->elapsed();
  Exprs signals{problem.at_optimum(problem.cost), problem.at_optimum(derivative(problem.cost, s))};
  if (problem.known) {
    const KnownConstants& k = *problem.known;
    known = Tape(Exprs{k.curvature.kappa1, k.curvature.kappa2, k.speed_bound, k.bounded});
  } else {
    for (const Expr x : problem.optimum) {
      signals.insert(signals.end(), {x, derivative(x, s), derivative(derivative(x, s), s)});
    }
  }
  // Less their first values, so that a large offset hides no growth.
  for (Expr& signal : signals) signal = signal - substitute(signal, s, s.graph->constant(0));
  must_be_bounded = Tape(signals);
}

Assumptions assess_assumptions(const AssumptionTapes& tapes, const LandscapeTapes& landscape,
                               std::span<const double> scenario, double horizon, double radius) {
  const bool bounded = seems_bounded(tapes.must_be_bounded, scenario, horizon);
  if (tapes.exact) {
    const Evaluator known(tapes.known, scenario);
    return {known[0], known[1], known[2] > 0, {true, true, bounded && known[3] > 0}};
  }
  Assumptions found;
  found.hold[2] = bounded;
  found.moving = std::ranges::any_of(signal_ranges(tapes.optimum, scenario, horizon),
                                     [](const Extent& x) { return x.high > x.low; });
  CurvatureSurvey survey(landscape, scenario, radius);
  const bool steady = landscape.hessian_varies < Varies::kWithTime;
  const int times = steady ? 1 : landscape.hessian_varies == Varies::kWithTime ? 48 : 12;
  for (int k = 0; k < times; ++k) survey.look_at(scattered_time(k, horizon));
  survey.conclude(found);
  return found;
}

}  // namespace seekbench
