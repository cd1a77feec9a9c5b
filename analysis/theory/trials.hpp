#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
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

// The work that a series of trials may take, in dither cycles as they are forecast.
struct TrialBudget {
  double cycles = 0;
  std::size_t unaffordable = 0;  // trials that it did not cover
};

// For trials that vary runs of this much work: 256 times that and 1e7 cycles more, within
// limits.max_cycles.
TrialBudget trial_budget(const Experiment& experiment, double own_cycles);

// One for each trial, or nothing for one that was not run: its values break a rule of the
// experiment, or the budget, which goes to the cheapest first, does not cover it.
std::vector<std::optional<Judgement>> judge_trials(const Experiment& experiment,
                                                   std::size_t controller,
                                                   const std::vector<Trial>& trials,
                                                   TrialBudget& budget,
                                                   const std::function<void(double)>& on_progress);

// Overrides that multiply the numbers behind these formulas, each of them a slot.
Overrides scaled(const Exprs& slots, const Scenario& scenario, double factor);

// The command that prints the trial's trajectories, given the file that it came from and the
// options that changed it.
std::string replay_command(const std::string& path, const Experiment& experiment,
                           std::size_t controller, const Trial& trial,
                           const std::string& options = "");

}  // namespace seekbench
