#include "framework/codegen/operations.hpp"

#include "framework/codegen/elementary.hpp"

namespace seekbench::codegen {
namespace {

Lanes from_library(Op op, Lanes a, Lanes b) {
  return a.builder->make({.code = Code::kLibrary, .op = op}, {a, b});
}

Lanes power(Lanes a, Lanes b) {
  const Instruction exponent = (*b.builder)[b];
  if (exponent.code == Code::kConstant && std::abs(exponent.number) <= kLargestSmallExponent)
    return small_power(a, exponent.number);
  return from_library(Op::kPow, a, b);
}

// clang-format off
Lanes transcendental(Op op, Lanes a, Lanes b) {
  if (!a.builder->fuses()) return from_library(op, a, b);
  switch (op) {
    case Op::kPow: return power(a, b);
    case Op::kExp: return exponential(a);
    case Op::kExpm1: return exponential_less_one(a);
    case Op::kLog: return logarithm(a);
    case Op::kLog1p: return logarithm_of_one_plus(a);
    case Op::kLambertW: return lambert_w(a);
    case Op::kSin: return sine(a);
    case Op::kCos: return cosine(a);
    case Op::kTan: return sine(a) / cosine(a);
    case Op::kSinh: return hyperbolic_sine(a);
    case Op::kCosh: return hyperbolic_cosine(a);
    case Op::kTanh: return hyperbolic_tangent(a);
    default: return from_library(op, a, b);
  }
}
// clang-format on

}  // namespace

// clang-format off
Lanes apply(Op op, Lanes a, Lanes b) {
  const Lanes zero = a.constant(0);
  switch (op) {
    case Op::kAdd: return a + b;
    case Op::kSub: return a - b;
    case Op::kMul: return a * b;
    case Op::kDiv: return a / b;
    case Op::kMin: return if_nan(a, a, min(a, b));
    case Op::kMax: return if_nan(a, a, max(a, b));
    case Op::kIfPositive: return if_less(zero, a, b, max(zero, a));
    case Op::kUnlessPositive: return if_less(zero, a, zero, if_nan(a, a, b));
    case Op::kOrElse: return if_nan(a, b, a);
    case Op::kNeg: return -a;
    case Op::kAbs: return abs(a);
    case Op::kSign: return if_less(zero, abs(a), a.constant(1) | sign_bit(a), a);
    case Op::kFloor: return if_less(a, round(a), round(a) - 1, round(a));
    case Op::kSqrt: return sqrt(a);
    case Op::kCosTurns: return cosine_of_turns(a);
    default: return transcendental(op, a, b);
  }
}
// clang-format on

}  // namespace seekbench::codegen
