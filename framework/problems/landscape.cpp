#include "framework/problems/landscape.hpp"

#include <algorithm>
#include <numeric>

#include "framework/expression/calculus.hpp"
#include "framework/support/linear_algebra.hpp"

namespace seekbench {
namespace {

// Newton's step along the axes that curve upwards.
Point newton_step(const LocalShape& shape) {
  Point step(shape.gradient.size(), 0);
  for (std::size_t k = 0; k < shape.axes.size(); ++k) {
    if (!(shape.curvatures[k] > 1e-14 * shape.curvatures.back())) continue;
    const Point& axis = shape.axes[k];
    const double slope = std::inner_product(axis.begin(), axis.end(), shape.gradient.begin(), 0.0);
    step = moved(step, axis, -slope / shape.curvatures[k]);
  }
  return step;
}

}  // namespace

Point moved(Point x, const Point& direction, double step) {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] += step * direction[i];
  return x;
}

double scattered_time(int k, double horizon) {
  return horizon * (k < 2 ? k : std::fmod(k * std::numbers::phi, 1.0));
}

double distance(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return std::sqrt(sum);
}

double length(std::span<const double> a) {
  return std::sqrt(std::inner_product(a.begin(), a.end(), a.begin(), 0.0));
}

LandscapeTapes::LandscapeTapes(const Problem& problem) : inputs(problem.inputs()) {
  Exprs both = problem.optimum;
  both.insert(both.end(), problem.initial.begin(), problem.initial.end());
  places = Tape(both);
  height = Tape(Exprs{state_part(problem.objective()), problem.objective()});
  const Exprs x = problem.cost.graph->states(inputs);
  Exprs slopes;
  for (const Expr input : x) slopes.push_back(derivative(problem.objective(), input));
  for (std::size_t i = 0; i < inputs; ++i) {
    for (std::size_t j = i; j < inputs; ++j) slopes.push_back(derivative(slopes[i], x[j]));
  }
  for (std::size_t i = inputs; i < slopes.size(); ++i)
    hessian_varies = std::max(hessian_varies, slopes[i].varies());
  derivatives = Tape(slopes);
}

Landscape::Landscape(const LandscapeTapes& tapes, std::span<const double> scenario)
    : inputs_(tapes.inputs),
      height_tape_(&tapes.height),
      places_(tapes.places, scenario),
      height_(tapes.height, scenario),
      derivatives_(tapes.derivatives, scenario) {}

void Landscape::set_time(double elapsed) {
  places_.set_time(elapsed);
  height_.set_time(elapsed);
  derivatives_.set_time(elapsed);
}

Point Landscape::place(std::size_t first) const {
  Point x(inputs_);
  for (std::size_t i = 0; i < inputs_; ++i) x[i] = places_[first + i];
  return x;
}

double Landscape::objective(const Point& x) {
  height_.set_state(x);
  return height_[1];
}

Landscape::Height Landscape::height(const Point& x) {
  height_.set_state(x);
  height_.bound_rounding(rounding_);
  return {height_[0], rounding_[height_tape_->outputs()[0]]};
}

LocalShape Landscape::shape(const Point& x) {
  derivatives_.set_state(x);
  LocalShape shape;
  std::size_t output = 0;
  for (; output < inputs_; ++output) shape.gradient.push_back(derivatives_[output]);
  Matrix hessian(inputs_, Point(inputs_));
  for (std::size_t i = 0; i < inputs_; ++i) {
    for (std::size_t j = i; j < inputs_; ++j)
      hessian[i][j] = hessian[j][i] = derivatives_[output++];
  }
  Eigensystem system = symmetric_eigensystem(hessian);
  shape.curvatures = std::move(system.values);
  shape.axes = std::move(system.vectors);
  return shape;
}

bool Landscape::step_down(Point& x, const Point& direction, double longest, double shortest) {
  const Height here = height(x);
  for (int shrunk = 0; shrunk < 32; ++shrunk) {
    const double step = std::ldexp(longest, -2 * shrunk);
    if (!(step >= shortest)) break;
    Point trial = moved(x, direction, step);
    const Height there = height(trial);
    if (there.value + there.rounding < here.value - here.rounding) {
      x = std::move(trial);
      return true;
    }
  }
  return false;
}

Point Landscape::descend(Point x, double length) {
  const Point origin = x;
  for (int round = 0; round < 500 && distance(x, origin) < 1e6 * length; ++round) {
    const LocalShape here = shape(x);
    const Point newton = newton_step(here);
    const double reach = std::max(1e-2 * length, distance(x, origin));
    const double stride = seekbench::length(newton);
    const bool convex = here.curvatures.front() > 1e-9 * here.curvatures.back() &&
                        std::isfinite(here.curvatures.back()) && std::isfinite(stride);
    if (convex && stride <= 1e-13 * length) break;
    if (step_down(x, newton, std::min(1.0, 4 * reach / stride), 1e-6)) continue;
    // Flat, kinked or curving down: derivatives cannot tell, so feel along each axis.
    const auto lower_along = [&](const Point& axis) {
      return step_down(x, axis, reach, 1e-9 * length) ||
             step_down(x, moved(axis, axis, -2), reach, 1e-9 * length);
    };
    if (!convex && std::any_of(here.axes.begin(), here.axes.end(), lower_along)) continue;
    // Too close for the objective to show a change; the gradient still points the way.
    if (convex && stride < reach) {
      Point polished = moved(x, newton, 1);
      const double slope = seekbench::length(shape(polished).gradient);
      if (slope < 0.1 * seekbench::length(here.gradient)) return polished;
    }
    break;
  }
  return x;
}

}  // namespace seekbench
