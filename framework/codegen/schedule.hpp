#pragma once

#include <vector>

#include "framework/codegen/block.hpp"

namespace seekbench::codegen {

// The block for single vectors, with `row` counting doubles. Each operation is done on all the
// vectors of a row in turn, and nearby work is moved into the waits for results, as far as the
// registers allow: latency is what limits a formula, and a CPU looks only so far ahead by itself.
std::vector<Instruction> schedule(const Block& block, std::size_t row_length,
                                  std::size_t vector_lanes, std::size_t registers);

}  // namespace seekbench::codegen
