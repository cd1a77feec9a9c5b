#include "framework/expression/interval.hpp"

#include <numbers>

namespace seekbench {
namespace {

Interval monotone(Op op, Interval a, Interval domain = Interval::whole()) {
  const double first = apply(op, std::clamp(a.low, domain.low, domain.high), 0);
  if (a.low == a.high) return Interval::between(first, first);
  return Interval::between(first, apply(op, std::clamp(a.high, domain.low, domain.high), 0));
}

bool holds_whole_number(Interval a) { return std::floor(a.high) >= a.low; }

// `turns` counts the periods of the argument from a crest.
Interval wave(Op op, Interval a, Interval turns) {
  if (!(turns.high - turns.low < 1)) return {-1, 1};
  const Interval ends = monotone(op, a);
  return {holds_whole_number(0.5 + turns) ? -1 : ends.low,
          holds_whole_number(turns) ? 1 : ends.high};
}

Interval inverse_root(Interval a) { return inverse(image(Op::kSqrt, a)); }

}  // namespace

Interval power(Interval base, Interval exponent) {
  if (exponent.low != exponent.high) return image(Op::kExp, exponent * image(Op::kLog, base));
  const double n = exponent.low;
  if (n < 0) return inverse(power(base, -exponent));
  if (n != std::floor(n)) base = {std::max(base.low, 0.0), std::max(base.high, 0.0)};
  const Interval ends = Interval::between(std::pow(base.low, n), std::pow(base.high, n));
  return base.holds(0) && n > 0 ? hull(ends, {}) : ends;
}

Interval angle_of(Interval a, Interval b) {
  if (may_wrap(a, b)) return {-std::numbers::pi, std::numbers::pi};
  return hull(Interval::between(std::atan2(a.low, b.low), std::atan2(a.low, b.high)),
              Interval::between(std::atan2(a.high, b.low), std::atan2(a.high, b.high)));
}

// clang-format off
Interval image(Op op, Interval a) {
  switch (op) {
    case Op::kSqrt: case Op::kLog: return monotone(op, a, {0, kInfinity});
    case Op::kLog1p: return monotone(op, a, {-1, kInfinity});
    case Op::kLambertW: return monotone(op, a, {-1 / std::numbers::e, kInfinity});
    case Op::kAsin: case Op::kAcos: case Op::kAtanh: return monotone(op, a, {-1, 1});
    case Op::kAcosh: return monotone(op, a, {1, kInfinity});
    case Op::kCosh: return monotone(op, {a.least_size(), a.largest_size()});
    case Op::kSin: return wave(op, a, -0.25 + 1 / kTwoPi * a);
    case Op::kCos: return wave(op, a, 1 / kTwoPi * a);
    case Op::kCosTurns: return wave(op, a, a);
    case Op::kTan:
      return holds_whole_number(0.5 + std::numbers::inv_pi * a) ? Interval::whole() : monotone(op, a);
    default: return monotone(op, a);
  }
}

Interval slope_of(Op op, Interval a, Interval values) {
  switch (op) {
    case Op::kNeg: return Interval::point(-1);
    case Op::kSqrt: return inverse(2 * values);
    case Op::kCbrt: return inverse(3 * square(values));
    case Op::kExp: return values;
    case Op::kExpm1: return image(Op::kExp, a);
    case Op::kLog: return inverse(a);
    case Op::kLog1p: return inverse(1 + a);
    case Op::kErf: return 2 * std::numbers::inv_sqrtpi * image(Op::kExp, -square(a));
    case Op::kLambertW: return image(Op::kExp, -values) * inverse(1 + values);
    case Op::kSin: return image(Op::kCos, a);
    case Op::kCos: return -image(Op::kSin, a);
    case Op::kTan: return std::isinf(values.high) ? Interval::whole() : 1 + square(values);
    case Op::kAsin: return inverse_root(1 - square(a));
    case Op::kAcos: return -inverse_root(1 - square(a));
    case Op::kAtan: return inverse(1 + square(a));
    case Op::kSinh: return image(Op::kCosh, a);
    case Op::kCosh: return image(Op::kSinh, a);
    case Op::kTanh: return 1 - square(values);
    case Op::kAsinh: return inverse_root(1 + square(a));
    case Op::kAcosh: return inverse_root(-1 + square(a));
    case Op::kAtanh: return inverse(1 - square(a));
    case Op::kCosTurns: return kTwoPi * image(op, 0.25 + a);
    default: return Interval::whole();
  }
}
// clang-format on

}  // namespace seekbench
