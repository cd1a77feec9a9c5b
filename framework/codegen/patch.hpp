#pragma once

#include <cmath>
#include <cstddef>

#include "framework/expression/op.hpp"

namespace seekbench::codegen {

// Code::kPatch, with `out` holding c.
inline void patch_lanes(Op op, std::size_t lanes, const double* a, const double* b, double* out,
                        const double* d) {
  for (std::size_t i = 0; i < lanes; ++i) {
    if (!(std::abs(d[i]) < 2)) out[i] = seekbench::apply(op, a[i], b[i]);
  }
}

}  // namespace seekbench::codegen
