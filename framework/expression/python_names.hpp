#pragma once

// The built-in names, also as Python spells them: after np., numpy. or math., or imported bare.

#include <optional>
#include <string>

#include "framework/expression/functions.hpp"

namespace seekbench {

std::optional<double> named_constant(const std::string& name);
// Null if there is none.
const Function* find_function(const std::string& name);

}  // namespace seekbench
