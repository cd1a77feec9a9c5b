#include "framework/expression/functions.hpp"

#include <numbers>
#include <numeric>

namespace seekbench {
namespace {

Function unary(Op op) {
  return {1, false, [op](const Exprs& x) { return call(op, x[0]); }};
}

Function binary(Op op) {
  return {2, false, [op](const Exprs& x) { return call(op, x[0], x[1]); }};
}

Function folded(Op op) {
  return {2, true, [op](const Exprs& x) {
            return std::accumulate(x.begin() + 1, x.end(), x[0],
                                   [op](Expr a, Expr b) { return call(op, a, b); });
          }};
}

Function logarithm(double base) {
  return {1, false, [base](const Exprs& x) { return call(Op::kLog, x[0]) / std::log(base); }};
}

// An inverse of a sinusoid is a triangle or a sawtooth. Written with its corner as a switch, it
// keeps its digits there, and has a slope on each side.
Expr inverse_wave(Op op, Expr wave) {
  const Op inner = wave.node().op;
  const bool is_triangle = op != Op::kAtan && (inner == Op::kSin || inner == Op::kCos);
  if (!is_triangle && (op != Op::kAtan || inner != Op::kTan)) return call(op, wave);
  const Expr other = call(inner == Op::kCos ? Op::kSin : Op::kCos, wave.a());
  const Expr height = is_triangle ? wave : call(Op::kSign, other) * call(Op::kSin, wave.a());
  const Expr angle = call(Op::kAtan2, height, call(Op::kAbs, other));
  return op == Op::kAcos ? std::numbers::pi / 2 - angle : angle;
}

Function inverse_of_wave(Op op) {
  return {1, false, [op](const Exprs& x) { return inverse_wave(op, x[0]); }};
}

}  // namespace

const std::map<std::string, Function>& expression_functions() {
  static const std::map<std::string, Function> functions{
      {"abs", unary(Op::kAbs)},
      {"acos", inverse_of_wave(Op::kAcos)},
      {"acosh", unary(Op::kAcosh)},
      {"asin", inverse_of_wave(Op::kAsin)},
      {"asinh", unary(Op::kAsinh)},
      {"atan", inverse_of_wave(Op::kAtan)},
      {"atan2", binary(Op::kAtan2)},
      {"atanh", unary(Op::kAtanh)},
      {"cbrt", unary(Op::kCbrt)},
      {"ceil", {1, false, [](const Exprs& x) { return -call(Op::kFloor, -x[0]); }}},
      {"cos", unary(Op::kCos)},
      {"cosh", unary(Op::kCosh)},
      {"erf", unary(Op::kErf)},
      {"exp", unary(Op::kExp)},
      {"expm1", unary(Op::kExpm1)},
      {"floor", unary(Op::kFloor)},
      {"hypot", {2, true, [](const Exprs& x) { return norm(x); }}},
      {"lambertw", unary(Op::kLambertW)},
      {"ln", unary(Op::kLog)},
      {"log", unary(Op::kLog)},
      {"log10", logarithm(10)},
      {"log1p", unary(Op::kLog1p)},
      {"log2", logarithm(2)},
      {"max", folded(Op::kMax)},
      {"min", folded(Op::kMin)},
      {"pow", binary(Op::kPow)},
      {"sign", unary(Op::kSign)},
      {"sin", unary(Op::kSin)},
      {"sinh", unary(Op::kSinh)},
      {"sqrt", unary(Op::kSqrt)},
      {"tan", unary(Op::kTan)},
      {"tanh", unary(Op::kTanh)},
  };
  return functions;
}

}  // namespace seekbench
