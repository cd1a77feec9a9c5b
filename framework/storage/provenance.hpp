#pragma once

#include <string>
#include <utility>
#include <vector>

namespace seekbench {

std::string product_version();

// All that the bits of a result depend on beside its experiment: the framework's source, the
// compiler, the C library, and whether the CPU has fused multiply-add.
std::string numerics();

using Attributes = std::vector<std::pair<std::string, std::string>>;

// What made a result: the version, commit, compiler, machine, SIMD target and numerics.
Attributes provenance();

}  // namespace seekbench
