#include "framework/expression/python_names.hpp"

#include <numbers>

#include "framework/expression/conditions.hpp"
#include "framework/expression/matrices.hpp"

namespace seekbench {
namespace {

std::string without_module(const std::string& name) { return name.substr(name.rfind('.') + 1); }

Expr rounded_to_even(const Exprs& x) {
  return call(Op::kFloor, (x[0] + 0.5) / 2) - call(Op::kFloor, (0.5 - x[0]) / 2);
}

Expr step_with_middle(const Exprs& x) {
  const Expr zero = x[0].graph->constant(0);
  return selected(is_equal(x[0], zero), x[1], is_above(x[0], zero));
}

Value dot_as_in_numpy(const ValueList& x, const Scope& /*scope*/) {
  return x[0].is_matrix() || x[1].is_matrix() ? matrix_product(x[0], x[1])
                                              : dot_product(x[0], x[1]);
}

// Those that Python spells otherwise, or gives another meaning.
std::map<std::string, Function> python_functions() {
  std::map<std::string, Function> functions{
      {"array", {1, 1, [](const Exprs& x) { return x[0]; }}},
      {"dot", {2, 2, {}, dot_as_in_numpy}},
      {"heaviside", {2, 2, step_with_middle}},
      {"round", {1, 1, rounded_to_even}},
      {"square", {1, 1, [](const Exprs& x) { return square(x[0]); }}},
  };
  const std::map<std::string, std::string> spellings{
      {"absolute", "abs"},  {"arccos", "acos"},  {"arccosh", "acosh"}, {"arcsin", "asin"},
      {"arcsinh", "asinh"}, {"arctan", "atan"},  {"arctan2", "atan2"}, {"arctanh", "atanh"},
      {"fabs", "abs"},      {"identity", "eye"}, {"max", "max"},       {"maximum", "max"},
      {"min", "min"},       {"minimum", "min"},  {"power", "pow"},     {"where", "if"}};
  for (const auto& [theirs, ours] : spellings) functions[theirs] = expression_functions().at(ours);
  functions["max"].most = functions["min"].most = 1;  // a second argument would be an axis
  return functions;
}

}  // namespace

std::optional<double> named_constant(const std::string& name) {
  const std::string bare = without_module(name);
  if (bare == "pi") return std::numbers::pi;
  if (bare != name && bare == "e") return std::numbers::e;
  if (bare != name && bare == "tau") return kTwoPi;
  return std::nullopt;
}

const Function* find_function(const std::string& name) {
  static const std::map<std::string, Function> python = python_functions();
  const std::map<std::string, Function>& own = expression_functions();
  const std::string bare = without_module(name);
  if (own.contains(name)) return &own.at(name);
  // scipy.signal has a square of its own.
  if (python.contains(bare) && name != "square") return &python.at(bare);
  return own.contains(bare) ? &own.at(bare) : nullptr;
}

}  // namespace seekbench
