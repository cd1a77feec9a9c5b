#pragma once

#include <functional>
#include <string>
#include <vector>

#include "analysis/theory/verdict.hpp"
#include "framework/sampling/scenario_space.hpp"

namespace seekbench {

// A run of the experiment with some values, or the horizon, changed.
struct Trial {
  std::uint64_t scenario = 0;
  Overrides overrides;
  double horizon = 0;
};

// A trial whose values break one of the experiment's rules, or its limit on work, is inconclusive.
std::vector<Judgement> judge_trials(const Experiment& experiment, std::size_t controller,
                                    const std::vector<Trial>& trials,
                                    const std::function<void(double)>& on_progress);

// Overrides that multiply the numbers behind these formulas, each of them a slot.
Overrides scaled(const Exprs& slots, const Scenario& scenario, double factor);

// The command that prints the trial's trajectories, given the file that it came from and the
// options that changed it.
std::string replay_command(const std::string& path, const Experiment& experiment,
                           std::size_t controller, const Trial& trial,
                           const std::string& options = "");

}  // namespace seekbench
