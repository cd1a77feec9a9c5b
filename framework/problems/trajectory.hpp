#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "framework/problems/problem.hpp"

namespace seekbench {

// A random path in the elapsed time. None depends on the horizon, so a longer run continues it.
struct Trajectory {
  Exprs position;
  Expr speed_bound;
  Expr bounded = {};  // 1 if it meets Assumption 3, else 0; a shape may leave it out for 1
};

// Whether the field describes a trajectory, as opposed to a number.
bool is_trajectory(const Field& field);

// Reads one trajectory, or a list from which each scenario takes one at random. The slots it adds
// start with `name`.
Trajectory read_trajectory(const Field& field, const std::string& name, std::size_t dimension,
                           NumberReader& reader);

}  // namespace seekbench
