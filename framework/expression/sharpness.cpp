#include "framework/expression/sharpness.hpp"

#include <algorithm>
#include <cmath>

namespace seekbench {
namespace {

constexpr double kPlainPowers = 16;

double across_rise(Interval argument) {
  constexpr double kFlatBeyond = 40;
  return argument.least_size() < kFlatBeyond ? argument.width() : 0;
}

// For a function that is singular where this distance is zero. A monotone approach hides nothing.
double towards_singularity(Interval distance, const Bound& argument) {
  if (!argument.slope.holds(0) && !distance.holds(0)) return 0;
  if (distance.width() <= 4 * argument.rounding) return 0;
  return distance.largest_size() / (distance.least_size() + argument.rounding);
}

double of_power(const Node& node, const Bound& base, const Bound& exponent) {
  double sharpness = 0;
  if (exponent.range.width() > 0 || exponent.range.largest_size() > kPlainPowers) {
    const Interval size{base.range.least_size(), base.range.largest_size()};
    sharpness = across_rise(exponent.range * image(Op::kLog, size));
  }
  const bool rough =
      node.varies == Varies::kWithTime && exponent.value != std::rint(exponent.value);
  if (exponent.range.low >= 0 && !rough) return sharpness;
  return std::max(sharpness, towards_singularity(base.range, base));
}

}  // namespace

// clang-format off
bool can_be_sharp(const Node& node, const Node& exponent) {
  const bool of_time = node.varies == Varies::kWithTime;
  switch (node.op) {
    case Op::kExp: case Op::kExpm1: case Op::kTanh: case Op::kCosh: case Op::kErf:
    case Op::kAtan: case Op::kAtan2: case Op::kTan:
      return true;
    case Op::kDiv:
      return exponent.varies == node.varies;
    case Op::kPow:
      return of_time || exponent.op != Op::kConstant || !Interval{0, kPlainPowers}.holds(exponent.value);
    case Op::kSqrt: case Op::kCbrt: case Op::kLog: case Op::kAsin: case Op::kAcos:
      return of_time;
    default:
      return false;
  }
}

double sharpness_of(const Node& node, const Bound& a, const Bound& b) {
  switch (node.op) {
    case Op::kAtan: return (1 + a.range.largest_size()) / (1 + a.range.least_size());
    case Op::kAtan2:
      return may_wrap(a.range, b.range) ? kInfinity : std::hypot(a.range.largest_size(), b.range.largest_size()) /
          (std::hypot(a.range.least_size(), b.range.least_size()) + a.rounding + b.rounding + kSmallestDistance);
    case Op::kTan:  // an angle that rests on the pole hides nothing
      return a.range.width() > 4 * a.rounding && std::isinf(image(Op::kTan, a.range).high) ? kInfinity : 0;
    case Op::kDiv: return towards_singularity(b.range, b);
    case Op::kPow: return of_power(node, a, b);
    case Op::kSqrt: case Op::kCbrt: case Op::kLog: return towards_singularity(a.range, a);
    case Op::kAsin: case Op::kAcos: return towards_singularity(1 - square(a.range), a);
    default: return across_rise(a.range);
  }
}
// clang-format on

}  // namespace seekbench
