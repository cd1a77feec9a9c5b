#pragma once

#include "framework/codegen/builder.hpp"

namespace seekbench::codegen {

// The vector form of seekbench::apply: within a few units of the last place, over the whole range.
Value apply(Op op, Value a, Value b);

}  // namespace seekbench::codegen
