#pragma once

#include "framework/codegen/builder.hpp"

namespace seekbench::codegen {

// The vector form of seekbench::apply: within a few units of the last place, over the whole range.
Lanes apply(Op op, Lanes a, Lanes b);

}  // namespace seekbench::codegen
