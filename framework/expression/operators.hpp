#pragma once

// What the signs of a formula do. Each throws BadOperand.

#include <string>

#include "framework/expression/scope.hpp"

namespace seekbench {

// The sign as a Token spells it, or "and" or "or".
Value apply_operator(const std::string& sign, const Value& a, const Value& b);

// whole[indices], or with round brackets as in MATLAB. `name` is how the whole was written.
Value indexed(const std::string& name, Value whole, const ValueList& indices, bool round,
              const Scope& scope);

}  // namespace seekbench
