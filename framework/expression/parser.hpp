#pragma once

#include <string_view>

#include "framework/expression/scope.hpp"
#include "framework/expression/tokens.hpp"
#include "framework/support/input_error.hpp"
#include "framework/support/text.hpp"

namespace seekbench {

inline constexpr int kDeepestExpression = 200;

// Starts "column N: ". The caller adds where the expression stands.
class ExpressionError : public InputError {
 public:
  using InputError::InputError;
};

Value parse_expression(std::string_view text, Graph& graph, const Scope& scope);

}  // namespace seekbench
