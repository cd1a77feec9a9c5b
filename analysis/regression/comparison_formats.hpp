#pragma once

#include <string>

#include "analysis/regression/comparison.hpp"

namespace seekbench {

std::string comparison_text(const Comparison& comparison);
std::string comparison_markdown(const Comparison& comparison);
std::string comparison_json(const Comparison& comparison);
std::string comparison_junit(const Comparison& comparison);  // an inconclusive change is an error

}  // namespace seekbench
