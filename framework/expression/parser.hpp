#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "framework/expression/graph.hpp"
#include "framework/support/input_error.hpp"
#include "framework/support/text.hpp"

namespace seekbench {

inline constexpr int kDeepestExpression = 200;

// The names that an expression may use, beside `pi` and the functions.
struct Scope {
  std::function<std::optional<Expr>(const std::string&)> find;
  std::function<std::string(const std::string&)> explain_unknown;
};

// Starts "column N: ". The caller adds where the expression stands.
class ExpressionError : public InputError {
 public:
  using InputError::InputError;
};

Expr parse_expression(std::string_view text, Graph& graph, const Scope& scope);

// Whether the text is a name that the parser reads whole.
bool is_identifier(std::string_view text);

}  // namespace seekbench
