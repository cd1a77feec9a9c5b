#pragma once

#include <functional>
#include <string>

#include "analysis/tables/table.hpp"
#include "framework/metrics/metrics.hpp"

namespace seekbench {

struct Tuning {
  Table choices;
  std::string experiment;  // with each controller's best settings as plain numbers, and a new seed
};

// Gives every controller the same budget: each combination of the experiment's grids, on the same
// training scenarios. The best median wins. Throws InputError where the grids cannot be tuned.
Tuning tune(const Experiment& experiment, const Metric& metric,
            const std::function<void(double)>& on_progress);

}  // namespace seekbench
