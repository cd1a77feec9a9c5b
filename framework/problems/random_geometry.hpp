#pragma once

#include <cstddef>
#include <vector>

#include "framework/sampling/scenario_space.hpp"

namespace seekbench {

// Independent standard normal values, each on an axis of the design.
class NormalAxes {
 public:
  NormalAxes(Design& design, const std::string& name, std::size_t count);
  [[nodiscard]] std::vector<double> draw(const Draw& draw) const;

 private:
  std::vector<std::size_t> axes_;
};

// A unit vector, uniform over all directions, in slots name_1, name_2 and so on.
Exprs add_direction(ScenarioSpace& space, const Slot& slot, std::size_t dimension);

}  // namespace seekbench
