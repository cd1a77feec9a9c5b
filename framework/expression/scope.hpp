#pragma once

#include <functional>
#include <optional>
#include <string>

#include "framework/expression/value.hpp"

namespace seekbench {

// What an expression may use, beside `pi` and the functions. The last three may be left out.
struct Scope {
  std::function<std::optional<Value>(const std::string&)> find;
  std::function<std::string(const std::string&)> explain_unknown;

  // Of something that is valid here, and means another thing elsewhere.
  std::function<void(const std::string&)> warn = [](const std::string& /*text*/) {};
  // The formula, as a constant if it is the same in every scenario.
  std::function<Expr(Expr)> fix = [](Expr formula) { return formula; };
  // The formulas as they were a time ago. Throws BadOperand.
  std::function<Exprs(const Exprs&, Expr)> delay = [](const Exprs& /*formulas*/,
                                                      Expr /*time*/) -> Exprs {
    throw BadOperand("delayed cannot be used here: this number is fixed for the whole run");
  };

  // An index or a size. Throws BadOperand, in which `what` names it.
  [[nodiscard]] double whole_number(const Value& value, const std::string& what) const {
    const Node node = fix(value.items()[0]).node();
    if (value.size() == 1 && node.op == Op::kConstant && node.value == std::floor(node.value))
      return node.value;
    throw BadOperand(what +
                     " must be one whole number, the same at all times and in all scenarios");
  }
};

}  // namespace seekbench
