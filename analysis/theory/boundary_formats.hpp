#pragma once

#include "analysis/data/selection.hpp"
#include "analysis/theory/boundary.hpp"

namespace seekbench {

// A row for each controller and group of scenarios.
std::string boundary_text(const Experiment& experiment, const std::string& searched,
                          const std::vector<Boundary>& boundaries, const Grouping& grouping);

// A row for each controller and scenario, with the user's parameters.
std::string boundary_csv(const Experiment& experiment, const std::vector<Boundary>& boundaries);

}  // namespace seekbench
