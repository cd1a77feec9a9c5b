#pragma once

// A function that flattens out or blows up can make a narrow peak of a plain argument. Its
// sharpness over a span says how many of its own widths the argument may cover there, so samples
// see all that it does as long as that is small.

#include "framework/expression/graph.hpp"
#include "framework/expression/state_path.hpp"

namespace seekbench {

// `exponent` is the second operand. Roots and logarithms count only for signals of time: they make
// corners, which an integrator's error estimate sees by itself.
bool can_be_sharp(const Node& node, const Node& exponent);

double sharpness_of(const Node& node, const Bound& a, const Bound& b);

}  // namespace seekbench
