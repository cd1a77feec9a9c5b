#include "framework/expression/functions.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "framework/expression/conditions.hpp"
#include "framework/expression/matrices.hpp"
#include "framework/support/frequency_ratios.hpp"
#include "framework/support/text.hpp"

namespace seekbench {
namespace {

using Functions = std::map<std::string, Function>;

Function unary(Op op) {
  return {1, 1, [op](const Exprs& x) { return call(op, x[0]); }};
}

Function binary(Op op) {
  return {2, 2, [op](const Exprs& x) { return call(op, x[0], x[1]); }};
}

Expr fold(Op op, const Exprs& x) {
  return std::accumulate(x.begin() + 1, x.end(), x[0],
                         [op](Expr a, Expr b) { return call(op, a, b); });
}

Function of_one(const std::function<Value(const Value&)>& build) {
  return {1, 1, {}, [build](const ValueList& x, const Scope& /*scope*/) { return build(x[0]); }};
}

Function of_two(Value (*build)(const Value&, const Value&)) {
  return {
      2, 2, {}, [build](const ValueList& x, const Scope& /*scope*/) { return build(x[0], x[1]); }};
}

Function reduction(const std::function<Expr(const Exprs&)>& reduce) {
  return of_one([reduce](const Value& a) {
    afford(a.graph(), a.size());
    return reduce(a.items());
  });
}

Function extreme(Op op) {
  const auto of_items = [op](const Exprs& x) { return fold(op, x); };
  return {1, Function::kAny, of_items, reduction(of_items).of_values};
}

Function logarithm(double base) {
  return {1, 1, [base](const Exprs& x) { return call(Op::kLog, x[0]) / std::log(base); }};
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
  return {1, 1, [op](const Exprs& x) { return inverse_wave(op, x[0]); }};
}

Shape shape_from(const ValueList& lengths, const Scope& scope) {
  Shape shape;
  for (const Value& length : lengths) {
    const double number = scope.whole_number(length, "a size");
    if (number < 1 || number > kMostItems)
      throw BadOperand(fmt::format("a size must be from 1 to {}, not {:g}", kMostItems, number));
    shape.push_back(static_cast<std::size_t>(number));
  }
  return shape;
}

Function filled_with(double item) {
  return {1, 2, {}, [item](const ValueList& x, const Scope& scope) {
            return filled(shape_from(x, scope), x[0].graph().constant(item));
          }};
}

Value identity(Graph& graph, const Shape& length) {
  return diagonal(filled(length, graph.constant(1)));
}

Value spread_ratios(const ValueList& x, const Scope& scope) {
  const std::vector<double> ratios = frequency_ratios(shape_from(x, scope)[0]);
  afford(x[0].graph(), ratios.size());
  Exprs items;
  for (const double ratio : ratios) items.push_back(x[0].graph().constant(ratio / ratios.back()));
  return Value::vector(items);
}

Value inverse_of(const Value& a) {
  if (!a.is_square()) throw BadOperand("inv needs a square matrix, not " + shape_text(a.shape()));
  return solved(a, identity(a.graph(), {a.shape()[0]}));
}

Value length_of(const Value& a) {
  if (a.is_matrix()) throw BadOperand("length needs a vector, not " + shape_text(a.shape()));
  return a.graph().constant(static_cast<double>(a.size()));
}

// Each item may have a delay of its own.
Value delayed_value(const ValueList& x, const Scope& scope) {
  if (!x[1].is_scalar())
    return each_item("delayed", x,
                     [&](const Exprs& one) { return scope.delay({one[0]}, one[1])[0]; });
  return {x[0].shape(), scope.delay(x[0].items(), x[1].items()[0])};
}

// Adding a full half would round the number just below it up to 1.
Expr rounded(const Exprs& x) {
  return call(Op::kSign, x[0]) * call(Op::kFloor, call(Op::kAbs, x[0]) + std::nextafter(0.5, 0));
}

Functions reserved_functions() {
  Functions functions{
      {"abs", unary(Op::kAbs)},
      {"acos", inverse_of_wave(Op::kAcos)},
      {"acosh", unary(Op::kAcosh)},
      {"asin", inverse_of_wave(Op::kAsin)},
      {"asinh", unary(Op::kAsinh)},
      {"atan", inverse_of_wave(Op::kAtan)},
      {"atan2", binary(Op::kAtan2)},
      {"atanh", unary(Op::kAtanh)},
      {"cbrt", unary(Op::kCbrt)},
      {"ceil", {1, 1, [](const Exprs& x) { return -call(Op::kFloor, -x[0]); }}},
      {"cos", unary(Op::kCos)},
      {"cosh", unary(Op::kCosh)},
      {"erf", unary(Op::kErf)},
      {"exp", unary(Op::kExp)},
      {"expm1", unary(Op::kExpm1)},
      {"floor", unary(Op::kFloor)},
      {"hypot", {2, Function::kAny, [](const Exprs& x) { return norm(x); }}},
      {"lambertw", unary(Op::kLambertW)},
      {"ln", unary(Op::kLog)},
      {"log", unary(Op::kLog)},
      {"log10", logarithm(10)},
      {"log1p", unary(Op::kLog1p)},
      {"log2", logarithm(2)},
      {"max", extreme(Op::kMax)},
      {"min", extreme(Op::kMin)},
      {"pow", binary(Op::kPow)},
      {"sign", unary(Op::kSign)},
      {"sin", unary(Op::kSin)},
      {"sinh", unary(Op::kSinh)},
      {"sqrt", unary(Op::kSqrt)},
      {"tan", unary(Op::kTan)},
      {"tanh", unary(Op::kTanh)},
  };
  for (auto& entry : functions) entry.second.is_reserved = true;
  return functions;
}

// A new function goes here: an experiment may already use its name.
Functions yielding_functions() {
  return {
      {"clip",
       {3, 3, [](const Exprs& x) { return call(Op::kMin, call(Op::kMax, x[0], x[1]), x[2]); }}},
      {"delayed", {2, 2, {}, delayed_value}},
      {"diag", of_one(diagonal)},
      {"dot", of_two(dot_product)},
      {"eye",
       {1,
        1,
        {},
        [](const ValueList& x, const Scope& scope) {
          return identity(x[0].graph(), shape_from(x, scope));
        }}},
      {"heaviside", {1, 1, [](const Exprs& x) { return 0.5 * (1 + call(Op::kSign, x[0])); }}},
      {"if", {3, 3, [](const Exprs& x) { return selected(truth_of(x[0]), x[1], x[2]); }}},
      {"inv", of_one(inverse_of)},
      {"length", of_one(length_of)},
      {"mod", {2, 2, [](const Exprs& x) { return x[0] - x[1] * call(Op::kFloor, x[0] / x[1]); }}},
      {"norm", reduction([](const Exprs& x) { return norm(x); })},
      {"ones", filled_with(1)},
      {"outer", of_two(outer_product)},
      {"round", {1, 1, rounded}},
      {"solve", of_two(solved)},
      {"spread", {1, 1, {}, spread_ratios}},
      {"sum", reduction([](const Exprs& x) { return fold(Op::kAdd, x); })},
      {"transpose", of_one(transposed)},
      {"zeros", filled_with(0)},
  };
}

}  // namespace

Value Function::call(const std::string& name, const ValueList& arguments,
                     const Scope& scope) const {
  const std::size_t count = arguments.size();
  if (count < fewest || count > most) {
    throw BadOperand(fmt::format("{} takes {}{}, not {}", name,
                                 fewest == most   ? ""
                                 : count < fewest ? "at least "
                                                  : "at most ",
                                 counted(count < fewest ? fewest : most, "argument"), count));
  }
  if (!of_items || (of_values && count == 1)) return of_values(arguments, scope);
  return each_item(name, arguments, of_items);
}

const std::map<std::string, Function>& expression_functions() {
  static const Functions functions = [] {
    Functions all = reserved_functions();
    all.merge(yielding_functions());
    return all;
  }();
  return functions;
}

}  // namespace seekbench
