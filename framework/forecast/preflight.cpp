#include "framework/forecast/preflight.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "framework/forecast/assessment.hpp"
#include "framework/forecast/stiffness.hpp"
#include "framework/problems/optimum_check.hpp"
#include "framework/support/input_error.hpp"
#include "framework/support/parallel.hpp"

namespace seekbench {
namespace {

constexpr double kRunShareOfLimit = 1.0 / 16;
constexpr double kCyclesPerRadianOfPole = 0.2;
constexpr double kSecondsAroundARun = 5e-4;  // its signals' fits, its metrics and its storage

std::string cycles_text(double cycles) {
  return std::isfinite(cycles) ? fmt::format("{:.2g}", cycles) : "over 1e308";
}

std::string remedy(const Controller& controller, const Forecast& longest) {
  if (longest.forced > longest.load / 2) {
    return "Most of it is the like work of a very short sample_time, noise_interval, "
           "random_interval, delay or lag: lengthen that";
  }
  if (longest.cycles > 10 * longest.unshifted_cycles) {
    return "The cost's offset, motion or noise speeds the dither up: take the offset out or lower "
           "k";
  }
  if (controller.type == "exponential") {
    return "Cycles grow as exp(2 lambda horizon): lower lambda or the horizon, or set max_growth";
  }
  if (controller.type == "asymptotic")
    return "Lower beta or the horizon, raise r, or set max_growth";
  return "Lower omega or the horizon";
}

std::string averaging_advice(const Experiment& experiment, const Controller& controller) {
  const Names obstacles = obstacles_to_averaging(controller);
  if (experiment.engine->model == Model::kFull)
    return obstacles.empty()
               ? "Or try --engine averaged, whose cost does not grow with the frequency. "
               : "";
  return obstacles.empty() ? ""
                           : fmt::format("It cannot be averaged, because of {}. ", join(obstacles));
}

std::vector<Scenario> draw_all(const Experiment& experiment,
                               const std::vector<std::uint64_t>& indices) {
  std::vector<Scenario> scenarios(indices.size());
  parallel_for(indices.size(),
               [&](std::size_t i) { scenarios[i] = experiment.space->draw(indices[i]); });
  return scenarios;
}

double checked_offset(const Experiment& experiment, const Scenario& scenario, double horizon) {
  Scenario key = scenario;
  key.push_back(horizon);
  return experiment.findings->optimum_offsets.get(key, [&] {
    return std::vector{check_optimum(*experiment.landscape, scenario,
                                     {experiment.start_time, horizon, experiment.problem.maximize,
                                      !experiment.problem.guess.empty()})};
  })[0];
}

}  // namespace

std::vector<std::uint64_t> sample_of_scenarios(const Experiment& experiment, std::uint64_t most) {
  const RandomStream stream(experiment.seed, "sample of scenarios");
  std::vector<std::uint64_t> indices;
  for (std::uint64_t i = 0; i < std::min(most, experiment.scenarios); ++i) {
    indices.push_back(stream.shuffled(i, experiment.scenarios, 0));
  }
  std::ranges::sort(indices);
  return indices;
}

WorkEstimate estimate_work(const Experiment& experiment) {
  const std::vector<Scenario> sample = draw_all(experiment, sample_of_scenarios(experiment, 256));
  return estimate_work(
      experiment, sample,
      static_cast<double>(experiment.scenarios) / static_cast<double>(sample.size()));
}

WorkEstimate estimate_work(const Experiment& experiment, const std::vector<Scenario>& sample,
                           double weight, const std::vector<std::size_t>& controllers) {
  WorkEstimate work;
  work.cycles.resize(experiment.systems.size());
  const double runs = weight * static_cast<double>(sample.size());
  for (std::size_t c = 0; c < experiment.systems.size(); ++c) {
    if (!controllers.empty() && std::ranges::count(controllers, c) == 0) continue;
    const Engine& engine = engine_for(experiment.systems[c], *experiment.engine);
    double evaluations = 0;
    double for_stiffness = 0;
    for (const Scenario& scenario : sample) {
      Forecast run = forecast(experiment.systems[c], scenario, experiment.horizon);
      if (is_beyond_averaging(run, experiment.limits)) run.load = 0;
      work.cycles[c] += weight * run.cycles;
      evaluations += weight * engine.expected_evaluations(run.load, experiment.tolerance);
      const double stiff_load = kCyclesPerRadianOfPole * experiment.horizon *
                                fastest_pole(experiment.systems[c], scenario);
      for_stiffness +=
          weight * engine.evaluations_per_cycle * std::max(0.0, stiff_load - run.forced);
      work.total_load += weight * run.load;
      if (run.load <= work.longest.load) continue;
      work.longest = run;
      work.longest_controller = c;
    }
    work.total_cycles += work.cycles[c];
    work.evaluations += evaluations;
    work.core_seconds +=
        (evaluations + for_stiffness) * engine.seconds_per_evaluation(experiment.systems[c], runs) +
        runs * kSecondsAroundARun;
  }
  work.core_seconds += runs * seconds_of_checks(experiment);
  return work;
}

bool is_beyond_averaging(const Forecast& run, const Limits& limits) {
  return run.full_cycles > 2 * limits.max_full_cycles;
}

double cycle_limit_of_a_run(const Limits& limits) { return kRunShareOfLimit * limits.max_cycles; }

std::optional<std::string> excess_work(const Experiment& experiment, const WorkEstimate& work) {
  const double needed = std::max(work.total_load, work.longest.load / kRunShareOfLimit);
  if (needed <= experiment.limits.max_cycles) return std::nullopt;
  const Controller& controller = experiment.controllers[work.longest_controller];
  return fmt::format(
      "too much work: {} dither cycles in all, and {} in one run of '{}'. The limit is {:.3g} in "
      "all and {:.3g} a run. {}. {}{}",
      cycles_text(work.total_load), cycles_text(work.longest.load), printable(controller.name),
      experiment.limits.max_cycles, cycle_limit_of_a_run(experiment.limits),
      remedy(controller, work.longest), averaging_advice(experiment, controller),
      needed > 1e15
          ? "No machine can run this; for less, --max-cycles raises the limit"
          : fmt::format("To run it anyway (about {} of one core), pass --max-cycles {:.1g}",
                        duration_text(work.core_seconds), 2 * needed));
}

void refuse_excess_work(const Experiment& experiment, const WorkEstimate& work) {
  if (const auto excess = excess_work(experiment, work)) throw InputError(*excess);
}

double optimum_offset(const Experiment& experiment, const Scenario& scenario, double horizon) {
  if (experiment.problem.known || !experiment.problem.is_surveyed()) return 0;
  return checked_offset(experiment, scenario, horizon);
}

Scenario validated_scenario(const Experiment& experiment, std::uint64_t index) {
  Scenario scenario = experiment.space->draw(index);
  // A family's optimum is right by construction, so one look, at the cost's finiteness, will do.
  if ((experiment.problem.known && index > 0) || !experiment.problem.is_surveyed()) return scenario;
  try {
    checked_offset(experiment, scenario, experiment.horizon);
  } catch (const InputError& error) {
    if (experiment.scenarios == 1) throw;
    throw InputError(fmt::format("{} (scenario {})", error.what(), index));
  }
  return scenario;
}

void validate_scenarios(const Experiment& experiment, const Shard& shard) {
  const std::uint64_t first = shard.first(experiment.scenarios);
  parallel_for(shard.end(experiment.scenarios) - first,
               [&](std::size_t row) { validated_scenario(experiment, first + row); });
}

}  // namespace seekbench
