#include "framework/problems/bottom.hpp"

#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>

#include "framework/support/numbers.hpp"

namespace seekbench {
namespace {

double inner(const Point& a, const Point& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// The ellipsoid method: each gradient cuts away the half of {x + B u, |u| <= 1} that is higher than
// its centre. It needs no curvature, and no difference of two costs, so it reaches a kink to
// rounding error. With one input it is bisection.
Point last_centre(Landscape& landscape, Point x, double radius) {
  const std::size_t size = x.size();
  const auto n = static_cast<double>(size);
  const double widening = size > 1 ? n / std::sqrt(n * n - 1) : 1;
  Matrix b(size, Point(size, 0));
  for (std::size_t i = 0; i < size; ++i) b[i][i] = radius;
  Point cut(size);
  for (std::size_t round = 0; round < 80 * size * (size + 1); ++round) {
    const Point gradient = landscape.gradient(x);
    landscape.budget().spend(2 * n * n);
    cut.assign(size, 0);
    for (std::size_t i = 0; i < size; ++i) cut = moved(std::move(cut), b[i], gradient[i]);
    // A convex objective is within `gap` of its least value. At a cone's tip the gradient is 0 / 0.
    const double gap = length(cut);
    if (!(gap > kEpsilon * (length(x) + radius) * length(gradient))) break;
    for (std::size_t i = 0; i < size; ++i) {
      const double reach = inner(b[i], cut) / gap;
      x[i] -= reach / (n + 1);
      for (std::size_t j = 0; j < size; ++j)
        b[i][j] = widening * b[i][j] + (n / (n + 1) - widening) * reach * cut[j] / gap;
    }
  }
  return x;
}

// Along a crease the objective is smooth, and the cuts leave the root of the rounding error there.
Point finished_along_crease(Landscape& landscape, Point x, double radius) {
  const LocalShape shape = landscape.shape(x);
  for (std::size_t k = 0; k < shape.axes.size(); ++k) {
    const double step = -inner(shape.axes[k], shape.gradient) / shape.curvatures[k];
    if (shape.curvatures[k] > 0 && std::abs(step) < 1e-5 * radius)
      x = moved(x, shape.axes[k], step);
  }
  return x;
}

// Says whether the lowest point within the radius lies well inside it. x never rises.
bool close_in(Landscape& landscape, Point& x, double radius) {
  const Point centre = landscape.within_walls(last_centre(landscape, x, radius));
  const Point tip = landscape.within_walls(finished_along_crease(landscape, centre, radius));
  const Landscape::Height here = landscape.height(x);
  const Landscape::Height there = landscape.height(tip);
  if (!(there.value - there.rounding <= here.value + here.rounding)) return false;
  return distance(std::exchange(x, tip), tip) < radius / 2;
}

}  // namespace

Bottom find_bottom(Landscape& landscape, Point& x, double length) {
  const Point origin = x;
  x = landscape.descend(x, length);
  // The walk stops at a crease that lies across its axes, however far the bottom is.
  for (double radius = length / 8; distance(x, origin) < 1e6 * length; radius *= 4) {
    if (landscape.polish(x, length)) return Bottom::kCurved;
    const Point before = x;
    if (close_in(landscape, x, radius)) return Bottom::kTip;
    if (x == before) return Bottom::kRough;
  }
  return Bottom::kNone;
}

Bottom find_bottom_again(Landscape& landscape, Point& x, double length, Bottom last) {
  if (landscape.polish(x, length)) return Bottom::kCurved;
  Point tip = x;
  if (last != Bottom::kTip || !close_in(landscape, tip, length / 2))
    return find_bottom(landscape, x, length);
  x = tip;
  return Bottom::kTip;
}

bool is_only_bottom(Landscape& landscape, const Point& x, double length, Bottom kind) {
  const double step = 1e-2 * length;
  if (!landscape.is_isolated(x, step)) return false;
  if (kind == Bottom::kCurved || x.size() == 1) return true;
  // A level crease can lie across the Hessian's axes. From aside, the way down then ends elsewhere.
  Point other = x;
  for (std::size_t i = 0; i < x.size(); ++i) other[i] += step * std::cos(static_cast<double>(i));
  other = landscape.within_walls(other);
  const Landscape::Height here = landscape.height(x);
  const double rise = landscape.level(other) - here.value;
  if (!close_in(landscape, other, length / 2) || distance(other, x) < 1e-2 * step) return true;
  return landscape.level(other) - here.value > 1e-10 * rise + here.rounding;
}

}  // namespace seekbench
