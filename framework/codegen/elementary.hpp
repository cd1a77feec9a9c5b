#pragma once

// The commonest functions, written out in vector operations so that they are scheduled with the
// formula around them. Each has a range, beyond which its lanes are patched. All but the first need
// a multiply-add that rounds once.

#include "framework/codegen/builder.hpp"

namespace seekbench::codegen {

// cos(2 pi turns), to 1e-14: below the rounding of any phase past ten turns.
Lanes cosine_of_turns(Lanes turns);

Lanes sine(Lanes x);
Lanes cosine(Lanes x);
Lanes exponential(Lanes x);
Lanes exponential_less_one(Lanes x);
Lanes hyperbolic_sine(Lanes x);
Lanes hyperbolic_cosine(Lanes x);
Lanes hyperbolic_tangent(Lanes x);
Lanes logarithm(Lanes x);
Lanes logarithm_of_one_plus(Lanes x);
Lanes lambert_w(Lanes x);

// The error of the logarithm is multiplied by the exponent, so that must be small.
inline constexpr double kLargestSmallExponent = 4;
Lanes small_power(Lanes x, double exponent);

// `usual` where |size| < limit, and elsewhere op(a, b) from the C library.
Lanes patched(Lanes usual, Lanes size, double limit, Op op, Lanes a, Lanes b);

}  // namespace seekbench::codegen
