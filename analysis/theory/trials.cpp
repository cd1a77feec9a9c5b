#include "analysis/theory/trials.hpp"

#include <fmt/core.h>

#include "framework/forecast/preflight.hpp"
#include "framework/metrics/metrics.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {

std::vector<Judgement> judge_trials(const Experiment& experiment, std::size_t controller,
                                    const std::vector<Trial>& trials,
                                    const std::function<void(double)>& on_progress) {
  std::vector<Case> cases;
  std::vector<std::size_t> trial_of;
  for (std::size_t i = 0; i < trials.size(); ++i) {
    try {
      Case item{trials[i].scenario,
                experiment.space->draw(trials[i].scenario, trials[i].overrides, trials[i].horizon),
                std::make_shared<Timeline>(trials[i].horizon, experiment.windows)};
      optimum_offset(experiment, item.values, trials[i].horizon);
      cases.push_back(std::move(item));
      trial_of.push_back(i);
    } catch (const InputError&) {
      continue;
    }
  }
  std::vector<Judgement> judgements(trials.size());
  SolveOptions options;
  options.controllers = {controller};
  options.on_progress = on_progress;
  options.audit = false;
  solve(experiment, cases, options, [&](const SolvedRun& run) {
    const Case& item = cases[run.row];
    judgements[trial_of[run.row]] =
        judge_run(experiment.controllers[controller], item.values, *item.timeline,
                  run.solution.outcome, window_rms_errors(*item.timeline, run.solution.trace));
  });
  return judgements;
}

Overrides scaled(const Exprs& slots, const Scenario& scenario, double factor) {
  Overrides overrides;
  for (const Expr slot : slots) overrides[slot_of(slot)] = factor * scenario[slot_of(slot)];
  return overrides;
}

std::string replay_command(const std::string& path, const Experiment& experiment,
                           std::size_t controller, const Trial& trial, const std::string& options) {
  std::string command =
      fmt::format("seekbench simulate {} --scenario {} {}", shell_word(path), trial.scenario,
                  shell_word("--controller=" + experiment.controllers[controller].name));
  for (const auto& [slot, value] : trial.overrides) {
    command +=
        " " + shell_word(fmt::format("--set={}={}", experiment.space->slots()[slot].name, value));
  }
  command += options;
  if (trial.horizon != experiment.horizon) command += fmt::format(" --horizon {}", trial.horizon);
  return command;
}

}  // namespace seekbench
