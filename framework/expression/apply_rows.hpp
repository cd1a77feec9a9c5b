#pragma once

#include <cstddef>

#include "framework/expression/op.hpp"

namespace seekbench {

// out = apply(op, a, b) for part of one vector, or whole ones, which need no alignment. Functions
// come from SLEEF, in the forms that keep the lanes apart and round alike on every CPU with a fused
// multiply-add. Other CPUs use the C library.
void apply_to_rows(Op op, std::size_t count, const double* a, const double* b, double* out);

}  // namespace seekbench
