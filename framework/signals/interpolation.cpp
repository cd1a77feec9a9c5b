#include "framework/signals/interpolation.hpp"

#include <cmath>

using std::isnan;  // Boost 1.74's pchip calls it unqualified

#include <boost/math/interpolators/pchip.hpp>

namespace seekbench {
namespace {

using Values = std::vector<double>;

Curve hermite_curve(const Values& times, const Values& values, const Values& slopes) {
  Values coefficients;
  for (std::size_t i = 0; i + 1 < times.size(); ++i) {
    const double half = (times[i + 1] - times[i]) / 2;
    const double rise = (values[i + 1] - values[i]) / 2;
    const double square = half * (slopes[i + 1] - slopes[i]) / 4;
    const double cube = (half * (slopes[i] + slopes[i + 1]) / 2 - rise) / 2;
    coefficients.insert(coefficients.end(), {values[i] + rise - square, rise - cube, square, cube});
  }
  return make_curve(times, coefficients);
}

// Continuous second derivatives, and third ones at the second and last but one time, make a
// tridiagonal system in the slopes.
Values spline_slopes(const Values& times, const Values& values) {
  const std::size_t last = times.size() - 1;
  const auto h = [&](std::size_t i) { return times[i + 1] - times[i]; };
  const auto chord = [&](std::size_t i) { return (values[i + 1] - values[i]) / h(i); };
  if (last == 1) return {chord(0), chord(0)};
  if (last == 2) {
    const double bend = (chord(1) - chord(0)) / (h(0) + h(1));
    return {chord(0) - bend * h(0), chord(0) + bend * h(0), chord(1) + bend * h(1)};
  }
  const auto end_row = [&](std::size_t outer, std::size_t inner) {
    const double both = h(outer) + h(inner);
    return ((h(outer) + 2 * both) * h(inner) * chord(outer) + h(outer) * h(outer) * chord(inner)) /
           both;
  };
  Values diagonal{h(1)};
  Values above{h(0) + h(1)};
  Values slopes{end_row(0, 1)};
  const auto eliminate = [&](double below, double middle, double right) {
    const double factor = below / diagonal.back();
    diagonal.push_back(middle - factor * above.back());
    slopes.push_back(right - factor * slopes.back());
  };
  for (std::size_t i = 1; i < last; ++i) {
    eliminate(h(i), 2 * (h(i - 1) + h(i)), 3 * (h(i) * chord(i - 1) + h(i - 1) * chord(i)));
    above.push_back(h(i - 1));
  }
  eliminate(h(last - 1) + h(last - 2), h(last - 2), end_row(last - 1, last - 2));
  slopes[last] /= diagonal[last];
  for (std::size_t i = last; i-- > 0;)
    slopes[i] = (slopes[i] - above[i] * slopes[i + 1]) / diagonal[i];
  return slopes;
}

}  // namespace

Curve spline_through(const Values& times, const Values& values) {
  return hermite_curve(times, values, spline_slopes(times, values));
}

Curve monotone_through(const Values& times, const Values& values) {
  Values slopes(times.size(), 0);  // Boost needs four points; flat ends are monotone too
  if (times.size() >= 4) {
    const boost::math::interpolators::pchip<Values> pchip{Values(times), Values(values)};
    for (std::size_t i = 0; i < times.size(); ++i) slopes[i] = pchip.prime(times[i]);
  }
  return hermite_curve(times, values, slopes);
}

}  // namespace seekbench
