#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>

#include "framework/expression/graph.hpp"

namespace seekbench {

struct Function {
  std::size_t arguments = 1;
  bool takes_more = false;
  std::function<Expr(const Exprs&)> build;
};

// Everything an expression can call, by name.
const std::map<std::string, Function>& expression_functions();

}  // namespace seekbench
