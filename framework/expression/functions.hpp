#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>

#include "framework/expression/scope.hpp"

namespace seekbench {

struct Function {
  static constexpr std::size_t kAny = SIZE_MAX;

  std::size_t fewest = 1;  // arguments
  std::size_t most = 1;
  // One that works item by item has the first; any other the second; min and max have both, and
  // take the second for a lone argument.
  std::function<Expr(const Exprs&)> of_items = {};
  std::function<Value(const ValueList&, const Scope&)> of_values = {};
  bool is_reserved = false;  // else a user's own name hides it

  // Throws BadOperand.
  [[nodiscard]] Value call(const std::string& name, const ValueList& arguments,
                           const Scope& scope) const;
};

// Everything an expression can call, by name.
const std::map<std::string, Function>& expression_functions();

}  // namespace seekbench
