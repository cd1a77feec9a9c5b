#include "framework/campaign/preflight.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "framework/controllers/frequencies.hpp"
#include "framework/problems/optimum_check.hpp"
#include "framework/support/input_error.hpp"
#include "framework/support/parallel.hpp"

namespace seekbench {
namespace {

constexpr double kRunShareOfLimit = 1.0 / 16;

std::string cycles_text(double cycles) {
  return std::isfinite(cycles) ? fmt::format("{:.2g}", cycles) : "over 1e308";
}

std::string remedy(const Controller& controller, const Forecast& longest) {
  if (longest.cycles > 10 * longest.unshifted_cycles) {
    return "The cost's offset or motion speeds the dither up: take the offset out or lower k";
  }
  if (controller.type == "exponential") {
    return "Cycles grow as exp(2 lambda horizon): lower lambda or the horizon, or set max_growth";
  }
  if (controller.type == "asymptotic")
    return "Lower beta or the horizon, raise r, or set max_growth";
  return "Lower omega or the horizon";
}

std::optional<std::string> resonance_warning(const Controller& controller,
                                             const std::vector<std::uint64_t>& indices,
                                             const std::vector<Scenario>& sample) {
  std::vector<double> last;
  for (std::size_t row = 0; controller.typed_frequencies && row < sample.size(); ++row) {
    std::vector<double> omega;
    for (const Expr frequency : controller.omega) omega.push_back(sample[row][slot_of(frequency)]);
    if (omega == last) continue;
    if (const auto found = find_resonance(omega)) {
      return fmt::format(
          "controller '{}' has resonant frequencies{}: {}. This can bias the tracking; a single "
          "omega chooses safe ones",
          printable(controller.name), row > 0 ? fmt::format(" in scenario {}", indices[row]) : "",
          *found);
    }
    last = omega;
  }
  return std::nullopt;
}

Names sample_warnings(const Experiment& experiment, const std::vector<std::uint64_t>& indices,
                      const std::vector<Scenario>& sample) {
  Names warnings;
  for (const Controller& controller : experiment.controllers) {
    if (auto warning = resonance_warning(controller, indices, sample)) warnings.push_back(*warning);
  }
  return warnings;
}

std::vector<Scenario> draw_all(const Experiment& experiment,
                               const std::vector<std::uint64_t>& indices) {
  std::vector<Scenario> scenarios(indices.size());
  parallel_for(indices.size(),
               [&](std::size_t i) { scenarios[i] = experiment.space->draw(indices[i]); });
  return scenarios;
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
    double evaluations = 0;
    for (const Scenario& scenario : sample) {
      const Forecast run = forecast(experiment.systems[c], scenario, experiment.horizon);
      work.cycles[c] += weight * run.cycles;
      evaluations +=
          weight * experiment.engine->expected_evaluations(run.cycles, experiment.tolerance);
      if (run.cycles <= work.longest.cycles) continue;
      work.longest = run;
      work.longest_controller = c;
    }
    work.total_cycles += work.cycles[c];
    work.evaluations += evaluations;
    work.core_seconds +=
        evaluations * experiment.engine->seconds_per_evaluation(experiment.systems[c], runs);
  }
  return work;
}

double cycle_limit_of_a_run(const Limits& limits) { return kRunShareOfLimit * limits.max_cycles; }

void refuse_excess_work(const Experiment& experiment, const WorkEstimate& work) {
  const double needed = std::max(work.total_cycles, work.longest.cycles / kRunShareOfLimit);
  if (needed <= experiment.limits.max_cycles) return;
  const Controller& controller = experiment.controllers[work.longest_controller];
  throw InputError(fmt::format(
      "too much work: {} dither cycles in all, and {} in one run of '{}'. The limit is {:.3g} in "
      "all and {:.3g} a run. {}. {}",
      cycles_text(work.total_cycles), cycles_text(work.longest.cycles), printable(controller.name),
      experiment.limits.max_cycles, cycle_limit_of_a_run(experiment.limits),
      remedy(controller, work.longest),
      needed > 1e15
          ? "No machine can run this; for less, --max-cycles raises the limit"
          : fmt::format("To run it anyway (about {} of one core), pass --max-cycles {:.1g}",
                        duration_text(work.core_seconds), 2 * needed)));
}

double optimum_offset(const Experiment& experiment, const Scenario& scenario) {
  return check_optimum(*experiment.landscape, scenario,
                       {experiment.start_time, experiment.horizon, experiment.problem.maximize});
}

void validate_scenarios(const Experiment& experiment) {
  // A family's optimum is right by construction, so one look, at the cost's finiteness, will do.
  const bool family = experiment.problem.curvature.has_value();
  parallel_for(experiment.scenarios, [&](std::size_t index) {
    const Scenario scenario = experiment.space->draw(index);
    try {
      if (!family || index == 0) optimum_offset(experiment, scenario);
    } catch (const InputError& error) {
      if (experiment.scenarios == 1) throw;
      throw InputError(fmt::format("{} (scenario {})", error.what(), index));
    }
  });
}

Names scenario_warnings(const Experiment& experiment, const Scenario& scenario) {
  return sample_warnings(experiment, {0}, {scenario});
}

Names find_warnings(const Experiment& experiment) {
  const std::vector<std::uint64_t> indices = sample_of_scenarios(experiment, 64);
  Names warnings = sample_warnings(experiment, indices, draw_all(experiment, indices));
  const Design& design = experiment.space->design();
  if (experiment.scenarios % design.cells() != 0) {
    warnings.push_back(
        fmt::format("{} cannot fill the grid's {} combinations evenly; use a multiple",
                    counted(experiment.scenarios, "scenario"), design.cells()));
  }
  if (experiment.scenarios > design.cells() && design.axes() == 0) {
    warnings.emplace_back(
        "nothing is random, so scenarios repeat and their intervals mean nothing");
  }
  return warnings;
}

}  // namespace seekbench
