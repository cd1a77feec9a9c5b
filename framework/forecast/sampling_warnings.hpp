#pragma once

#include <cstddef>
#include <vector>

#include "framework/experiment/experiment.hpp"

namespace seekbench {

// Of a default that does something to a digital law which its author may not expect.
Names sampling_warnings(const Experiment& experiment, std::size_t controller,
                        const std::vector<Scenario>& sample);

}  // namespace seekbench
