#pragma once

#include <string>
#include <string_view>

#include "framework/expression/tokens.hpp"

namespace seekbench {

// For a token that cannot follow the two before it: "; " and what was likely meant, or nothing.
std::string mend_for(std::string_view text, const Token& earlier, const Token& last,
                     const Token& found);

}  // namespace seekbench
