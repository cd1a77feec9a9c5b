#pragma once

#include <string>
#include <utility>
#include <vector>

namespace seekbench {

std::string product_version();

// What made a result: the version, commit, compiler, machine and SIMD target, by attribute name.
std::vector<std::pair<std::string, std::string>> provenance();

}  // namespace seekbench
