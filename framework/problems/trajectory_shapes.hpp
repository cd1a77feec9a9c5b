#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "framework/problems/trajectory.hpp"

namespace seekbench {

struct ShapeSource {
  const Field& field;
  const std::string& name;  // starts every slot's name
  std::size_t dimension;
  NumberReader& reader;
};

// A kind of motion about the origin.
struct TrajectoryShape {
  std::string name;
  Names keys;
  Trajectory (*read)(const ShapeSource&);
};

const std::vector<TrajectoryShape>& trajectory_shapes();

}  // namespace seekbench
