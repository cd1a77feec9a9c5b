#pragma once

#include <cmath>
#include <cstdint>

#include "framework/support/numbers.hpp"

namespace seekbench {

// Leaves, then binary operations, then unary ones: arity() relies on this order.
// clang-format off
enum class Op : std::uint8_t {
  kConstant, kParameter, kTime, kState,
  kAdd, kSub, kMul, kDiv, kPow, kMin, kMax, kAtan2,
  kNormal,      // the standard normal value number b of the stream with key a
  kCurve,       // one of the Graph's curves at time a; b is a CurveQuery
  kFoundCurve,  // the same for one of the scenario's
  kIfPositive, kUnlessPositive,  // b if the test on a holds, else 0 whatever b is
  kOrElse,                       // a, or b where a is NaN
  kNeg, kAbs, kSign, kFloor, kSqrt, kCbrt, kExp, kExpm1, kLog, kLog1p, kErf, kLambertW,
  kSin, kCos, kTan, kAsin, kAcos, kAtan, kSinh, kCosh, kTanh, kAsinh, kAcosh, kAtanh,
  kCosTurns,  // cos(2 pi a): whole turns drop out exactly, however large the phase
};
// clang-format on

constexpr int arity(Op op) {
  if (op < Op::kAdd) return 0;
  return op < Op::kNeg ? 2 : 1;
}

// These need an Evaluator, which knows where the curves are.
constexpr bool reads_curve(Op op) { return op == Op::kCurve || op == Op::kFoundCurve; }

double keyed_normal(double key, double index);
double lambert_w(double x);  // the principal branch

// The value of an operation; unary ones ignore `b`. A NaN operand that counts gives NaN.
// clang-format off
[[gnu::always_inline]] inline double apply(Op op, double a, double b) {
  switch (op) {
    case Op::kAdd: return a + b;
    case Op::kSub: return a - b;
    case Op::kMul: return a * b;
    case Op::kDiv: return a / b;
    case Op::kPow: return std::isnan(a) || std::isnan(b) ? kNaN : std::pow(a, b);
    case Op::kMin: return a < b || std::isnan(a) ? a : b;
    case Op::kMax: return a > b || std::isnan(a) ? a : b;
    case Op::kAtan2: return std::atan2(a, b);
    case Op::kNormal: return keyed_normal(a, b);
    case Op::kIfPositive: return a > 0 ? b : a <= 0 ? 0 : a;
    case Op::kUnlessPositive: return a <= 0 ? b : a > 0 ? 0 : a;
    case Op::kOrElse: return std::isnan(a) ? b : a;
    case Op::kNeg: return -a;
    case Op::kAbs: return std::abs(a);
    case Op::kSign: return a == 0 || std::isnan(a) ? a : std::copysign(1.0, a);
    case Op::kFloor: return std::floor(a);
    case Op::kSqrt: return std::sqrt(a);
    case Op::kCbrt: return std::cbrt(a);
    case Op::kExp: return std::exp(a);
    case Op::kExpm1: return std::expm1(a);
    case Op::kLog: return std::log(a);
    case Op::kLog1p: return std::log1p(a);
    case Op::kErf: return std::erf(a);
    case Op::kLambertW: return lambert_w(a);
    case Op::kSin: return std::sin(a);
    case Op::kCos: return std::cos(a);
    case Op::kTan: return std::tan(a);
    case Op::kAsin: return std::asin(a);
    case Op::kAcos: return std::acos(a);
    case Op::kAtan: return std::atan(a);
    case Op::kSinh: return std::sinh(a);
    case Op::kCosh: return std::cosh(a);
    case Op::kTanh: return std::tanh(a);
    case Op::kAsinh: return std::asinh(a);
    case Op::kAcosh: return std::acosh(a);
    case Op::kAtanh: return std::atanh(a);
    case Op::kCosTurns: return std::cos(kTwoPi * (a - std::rint(a)));
    default: return kNaN;
  }
}
// clang-format on

}  // namespace seekbench
