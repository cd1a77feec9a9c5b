#pragma once

// The blocks that turn a signal's fit into values at the stages of a stride.

#include "framework/codegen/builder.hpp"
#include "framework/engines/simd/layout.hpp"

namespace seekbench {

// Re-expands the fit about the stride's middle, where a few terms are enough. Dropped terms become
// exact zeros, so it does not matter to a lane how many terms its neighbours keep.
// Pointers: the workspace, the signal's rows, and the workspace moved on by the signal's number.
void write_local_fit(codegen::Builder& block, const Layout& layout);

// The values at a step's stages after the first. Pointers: the stages' times on the stride's scale
// of -1 to 1, then as above.
void write_signal_values(codegen::Builder& block, const Layout& layout, std::size_t terms);

}  // namespace seekbench
