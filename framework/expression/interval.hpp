#pragma once

#include <algorithm>
#include <cmath>

#include "framework/expression/op.hpp"
#include "framework/support/numbers.hpp"

namespace seekbench {

// All numbers from low to high. Operations enclose every result, up to rounding to nearest.
// Arguments outside a function's domain are left out.
struct Interval {
  double low = 0;
  double high = 0;

  static Interval point(double value) { return {value, value}; }
  static Interval whole() { return {-kInfinity, kInfinity}; }
  // In either order; the whole line if one is NaN.
  static Interval between(double a, double b) {
    return a <= b ? Interval{a, b} : b < a ? Interval{b, a} : whole();
  }

  [[nodiscard]] double width() const { return high > low ? high - low : 0; }
  [[nodiscard]] bool holds(double value) const { return low <= value && value <= high; }
  [[nodiscard]] bool holds(Interval part) const { return low <= part.low && part.high <= high; }
  [[nodiscard]] bool is(double value) const { return low == value && high == value; }
  [[nodiscard]] double least_size() const { return std::max({low, -high, 0.0}); }
  [[nodiscard]] double largest_size() const { return std::max(-low, high); }
  [[nodiscard]] Interval widened(double margin) const { return {low - margin, high + margin}; }
};

inline Interval hull(Interval a, Interval b) {
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}
inline Interval operator-(Interval a) { return {-a.high, -a.low}; }
inline Interval operator+(Interval a, Interval b) {
  return Interval::between(a.low + b.low, a.high + b.high);
}
inline Interval operator-(Interval a, Interval b) { return a + -b; }
inline Interval operator+(double a, Interval b) { return Interval::point(a) + b; }
inline Interval operator-(double a, Interval b) { return a + -b; }

// Zero times infinity is zero: an infinite end is never reached.
inline Interval operator*(double a, Interval b) {
  return a == 0 ? Interval{} : Interval::between(a * b.low, a * b.high);
}
inline Interval operator*(Interval a, Interval b) {
  if (b.low == b.high) return b.low * a;
  return a.low == a.high ? a.low * b : hull(a.low * b, a.high * b);
}
inline Interval square(Interval a) {
  return {a.least_size() * a.least_size(), a.largest_size() * a.largest_size()};
}
inline Interval inverse(Interval a) {
  if (a.low > 0 || a.high < 0) return {1 / a.high, 1 / a.low};
  return a.low == 0 && a.high > 0 ? Interval{1 / a.high, kInfinity} : Interval::whole();
}
Interval power(Interval base, Interval exponent);

// Whether atan2(a, b) may jump from pi to -pi.
inline bool may_wrap(Interval a, Interval b) { return a.low < 0 && a.high >= 0 && b.low <= 0; }
Interval angle_of(Interval a, Interval b);

// The values of a smooth unary operation, and those of its derivative, given the former.
Interval image(Op op, Interval a);
Interval slope_of(Op op, Interval a, Interval values);

}  // namespace seekbench
