#include "framework/forecast/law_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>

namespace seekbench {
namespace {

double value_or_zero(const std::optional<Expr>& slot, const Scenario& scenario) {
  return slot ? scenario[slot_of(*slot)] : 0;
}

// Whether a reading at the end of a hold would see much of a move that one at its start misses.
bool loses_a_sample(const Experiment& experiment, const System& system, double h,
                    const Scenario& scenario) {
  constexpr double kFewSamples = 5;
  if (experiment.problem.outside && experiment.problem.outside->has_memory) return true;
  const Imperfections& imperfections = experiment.problem.imperfections;
  const double delay = value_or_zero(imperfections.delay, scenario);
  const double response =
      value_or_zero(imperfections.lag, scenario) + Evaluator(system.plant_time, scenario)[0];
  const bool is_rounded_up = std::abs(std::remainder(delay / h, 1)) > 1e-6;
  return (response > 0 || is_rounded_up) && response + delay <= kFewSamples * h;
}

Names sampling_warnings(const Experiment& experiment, std::size_t controller,
                        const std::vector<Scenario>& sample) {
  const Controller& law = experiment.controllers[controller];
  if (!law.sample_time) return {};
  const auto in_any = [&](const auto& holds) {
    return std::ranges::any_of(sample, [&](const Scenario& scenario) {
      return holds(scenario[slot_of(*law.sample_time)], scenario);
    });
  };
  Names warnings;
  if (law.read == Controller::Read::kUnstated && in_any([&](double h, const Scenario& scenario) {
        return loses_a_sample(experiment, experiment.systems[controller], h, scenario);
      })) {
    warnings.push_back(fmt::format(
        R"('{}' reads y just as its input switches, so the lag, delay or plant costs it a whole )"
        R"(sample. Give it "read": "end" to read at the end of each hold, or "read": "start" to )"
        "keep this",
        printable(law.name)));
  }
  const std::optional<Noise>& noise = experiment.problem.imperfections.noise;
  if (noise && !noise->stated && in_any([&](double h, const Scenario& scenario) {
        return std::abs(scenario[slot_of(noise->interval)] / h - 1) < 0.25;
      })) {
    warnings.push_back(fmt::format(
        R"(the noise is smooth, so successive samples of '{}' have a correlation near 0.44. Set )"
        R"(problem.noise_samples to "independent", or to "smooth" to keep this)",
        printable(law.name)));
  }
  return warnings;
}

// The least y at the start: NaN where no optimum is known.
double least_cost(const Experiment& experiment, const System& system, const Scenario& scenario) {
  if (experiment.problem.outside) return kNaN;
  Evaluator readout(system.readout, scenario);
  readout.set_time(0);
  readout.set_state(system.first_point(scenario));
  return (experiment.problem.maximize ? -1 : 1) * readout[2 * system.inputs + 1];
}

Names untold_fact_warnings(const Experiment& experiment, std::size_t controller,
                           const std::vector<Scenario>& sample) {
  const Controller& law = experiment.controllers[controller];
  Names warnings;
  const auto compare = [&](const char* fact, const std::optional<Expr>& assumed,
                           const auto& truth_in) {
    if (!assumed) return;
    const Tape tape(Exprs{*assumed});
    for (const Scenario& scenario : sample) {
      const double value = Evaluator(tape, scenario)[0];
      const double truth = truth_in(scenario);
      if (std::abs(truth - value) <= 1e-12 * (1 + std::abs(value))) continue;
      warnings.push_back(fmt::format(
          "'{}' was not told the {}, and takes it to be {:g}, {}. Give it as a setting",
          printable(law.name), fact, value,
          std::isnan(truth) ? "which cannot be checked" : fmt::format("but it is {:g}", truth)));
      return;
    }
  };
  compare("delay", law.assumed_delay, [&](const Scenario& scenario) {
    return value_or_zero(experiment.problem.imperfections.delay, scenario);
  });
  compare("least cost", law.assumed_least_cost, [&](const Scenario& scenario) {
    return least_cost(experiment, experiment.systems[controller], scenario);
  });
  return warnings;
}

// The problem's events come first among a system's.
Names early_event_warnings(const Experiment& experiment, std::size_t controller,
                           const Scenario& scenario) {
  const System& system = experiment.systems[controller];
  if (system.events.empty()) return {};
  Exprs conditions;
  for (const Event& event : system.events) conditions.push_back(event.truth);
  const Tape tape(conditions);
  Evaluator truths(tape, scenario);
  truths.set_time(0);
  truths.set_state(system.first_point(scenario));
  const std::size_t of_plant = experiment.problem.plant.events.size();
  Names warnings;
  for (std::size_t e = controller == 0 ? 0 : of_plant; e < conditions.size(); ++e) {
    if (!(truths[e] > 0)) continue;
    warnings.push_back(fmt::format(
        "{}.events[{}]: the condition is true at the start, so it does not fire until it has been "
        "false. Add 'and t > {}' to fire it at once",
        e < of_plant ? "problem" : experiment.controllers[controller].path,
        e < of_plant ? e : e - of_plant, experiment.start_time));
  }
  return warnings;
}

}  // namespace

Names law_warnings(const Experiment& experiment, std::size_t controller,
                   const std::vector<Scenario>& sample) {
  Names warnings = sampling_warnings(experiment, controller, sample);
  std::ranges::copy(untold_fact_warnings(experiment, controller, sample),
                    std::back_inserter(warnings));
  for (const Scenario& scenario : sample) {
    for (const std::string& warning : early_event_warnings(experiment, controller, scenario)) {
      if (std::ranges::count(warnings, warning) == 0) warnings.push_back(warning);
    }
  }
  return warnings;
}

}  // namespace seekbench
