#pragma once

#include <cstddef>
#include <vector>

#include "framework/experiment/experiment.hpp"

namespace seekbench {

// Of a rule for samples or events that does something which the law's author may not expect.
Names law_warnings(const Experiment& experiment, std::size_t controller,
                   const std::vector<Scenario>& sample);

}  // namespace seekbench
