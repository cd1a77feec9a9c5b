#pragma once

#include <string>

#include "framework/support/text.hpp"

namespace seekbench {

// The keys, such as "limits.max_cycles", at which two JSON objects differ. Their order is ignored.
Names differing_keys(const std::string& a, const std::string& b);

}  // namespace seekbench
