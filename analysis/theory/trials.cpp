#include "analysis/theory/trials.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <utility>

#include "framework/forecast/forecast.hpp"
#include "framework/forecast/preflight.hpp"
#include "framework/metrics/metrics.hpp"
#include "framework/support/input_error.hpp"
#include "framework/support/parallel.hpp"

namespace seekbench {
namespace {

struct DrawnTrial {
  Case item;
  double load = 0;
};

std::optional<DrawnTrial> drawn(const Experiment& experiment, std::size_t controller,
                                const Trial& trial) {
  try {
    Case item{trial.scenario,
              experiment.space->draw(trial.scenario, trial.overrides, trial.horizon),
              std::make_shared<Timeline>(trial.horizon, experiment.windows)};
    optimum_offset(experiment, item.values, trial.horizon);
    const double load = forecast(experiment.systems[controller], item.values, trial.horizon).load;
    return DrawnTrial{std::move(item), load};
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

TrialBudget trial_budget(const Experiment& experiment, double own_cycles) {
  return {std::min(1e7 + 256 * own_cycles, experiment.limits.max_cycles)};
}

std::vector<std::optional<Judgement>> judge_trials(const Experiment& experiment,
                                                   std::size_t controller,
                                                   const std::vector<Trial>& trials,
                                                   TrialBudget& budget,
                                                   const std::function<void(double)>& on_progress) {
  std::vector<std::optional<DrawnTrial>> all(trials.size());
  parallel_for(trials.size(), [&](std::size_t i) {
    all[i] = drawn(experiment, controller, trials[i]);
    on_progress(0);
  });
  std::vector<std::size_t> order(trials.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return all[i] ? all[i]->load : 0; });
  std::vector<Case> cases;
  std::vector<std::size_t> trial_of;
  for (const std::size_t i : order) {
    std::optional<DrawnTrial>& trial = all[i];
    if (!trial) continue;
    if (trial->load <= std::min(budget.cycles, cycle_limit_of_a_run(experiment.limits))) {
      budget.cycles -= trial->load;
      cases.push_back(std::move(trial->item));
      trial_of.push_back(i);
    } else {
      ++budget.unaffordable;
    }
  }
  std::vector<std::optional<Judgement>> judgements(trials.size());
  SolveOptions options;
  options.controllers = {controller};
  options.on_progress = on_progress;
  options.audit = false;
  solve(experiment, cases, options, [&](const SolvedRun& run) {
    const Case& item = cases[run.row];
    const Trace& trace = run.solution.trace;
    std::vector<double> rms = window_rms_errors(*item.timeline, trace);
    const bool below_precision = std::isfinite(trace.precision_end);
    if (below_precision) {
      const double share = trace.precision_end / item.timeline->horizon();
      rms.resize(static_cast<std::size_t>(share * static_cast<double>(rms.size())));
    }
    judgements[trial_of[run.row]] = judge_run(
        experiment.controllers[controller], item.values, *item.timeline,
        {run.solution.outcome, below_precision, rms, [&] {
           return stable_error(experiment, controller, item.values, item.timeline->horizon());
         }});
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
