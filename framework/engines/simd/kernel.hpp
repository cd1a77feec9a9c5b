#pragma once

#include <cstddef>
#include <string>

#include "framework/engines/simd/workspace.hpp"

namespace seekbench {

// Advances the first `lanes` lanes (8, 16 or kLanes) by one stride, with the best vector
// instructions that this CPU has. No lane's result depends on another lane, or on `lanes`.
void run_stride(const Program& program, Workspace& workspace, std::size_t lanes);

// The instruction set in use, such as "AVX2".
std::string simd_target();

}  // namespace seekbench
