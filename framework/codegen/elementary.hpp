#pragma once

// The commonest functions, written out in vector operations so that they are scheduled with the
// formula around them. Each has a range, beyond which its lanes are patched. All but the first need
// a multiply-add that rounds once.

#include "framework/codegen/builder.hpp"

namespace seekbench::codegen {

// cos(2 pi turns), to 1e-14: below the rounding of any phase past ten turns.
Value cosine_of_turns(Value turns);

Value sine(Value x);
Value cosine(Value x);
Value exponential(Value x);
Value exponential_less_one(Value x);
Value hyperbolic_sine(Value x);
Value hyperbolic_cosine(Value x);
Value hyperbolic_tangent(Value x);
Value logarithm(Value x);
Value logarithm_of_one_plus(Value x);
Value lambert_w(Value x);

// The error of the logarithm is multiplied by the exponent, so that must be small.
inline constexpr double kLargestSmallExponent = 4;
Value small_power(Value x, double exponent);

// `usual` where |size| < limit, and elsewhere op(a, b) from the C library.
Value patched(Value usual, Value size, double limit, Op op, Value a, Value b);

}  // namespace seekbench::codegen
