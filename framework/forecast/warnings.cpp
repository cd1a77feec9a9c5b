#include "framework/forecast/warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "framework/controllers/frequencies.hpp"
#include "framework/forecast/forecast.hpp"
#include "framework/forecast/law_warnings.hpp"
#include "framework/forecast/preflight.hpp"
#include "framework/theory/signal_range.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kScenariosLookedAt = 64;

std::optional<std::string> resonance_warning(const Controller& controller,
                                             const std::vector<Scenario>& sample) {
  std::vector<double> last;
  for (std::size_t row = 0; row < sample.size(); ++row) {
    const std::vector<double> omega = slot_values(controller.listed_frequencies, sample[row]);
    if (omega == last) continue;
    if (const auto found = find_resonance(omega)) {
      return fmt::format(
          "controller '{}' has resonant frequencies{}: {}. This can bias the tracking; a single "
          "omega{} chooses safe ones",
          printable(controller.name), row > 0 ? " in some scenarios" : "", *found,
          controller.omega.empty() ? " with the default ratios" : "");
    }
    last = omega;
  }
  return std::nullopt;
}

std::optional<std::string> nyquist_warning(const Experiment& experiment, std::size_t c,
                                           const std::vector<Scenario>& sample) {
  const Controller& controller = experiment.controllers[c];
  if (!controller.sample_time) return std::nullopt;
  constexpr int kTimes = 1000;
  int first = kTimes + 1;
  double nyquist = 0;
  for (const Scenario& scenario : sample) {
    Evaluator pace(experiment.systems[c].pace, scenario);
    const double limit = std::numbers::pi / scenario[slot_of(*controller.sample_time)];
    for (int k = 0; k < first; ++k) {
      pace.set_time(experiment.horizon * k / kTimes);
      for (std::size_t i = 0; i < experiment.problem.inputs(); ++i) {
        if (std::abs(pace[i]) >= limit) std::tie(first, nyquist) = std::pair(k, limit);
      }
    }
  }
  if (first > kTimes) return std::nullopt;
  return fmt::format(
      "the dither of '{}' passes the Nyquist frequency of {:.4g} rad/s at t = {:.3g}{}, and is "
      "aliased from there. Shorten sample_time, or {}",
      printable(controller.name), nyquist,
      experiment.start_time + experiment.horizon * first / kTimes,
      sample.size() > 1 ? " in some scenarios" : "",
      first > 0 && controller.schedule ? "set max_frequency" : "lower the frequency");
}

std::optional<std::string> averaging_warning(const Experiment& experiment, std::size_t c,
                                             const std::vector<Scenario>& sample) {
  if (experiment.engine->model != Model::kAveraged) return std::nullopt;
  const std::string name = printable(experiment.controllers[c].name);
  if (!experiment.systems[c].mean) {
    return fmt::format("'{}' runs the full dynamics: it cannot be averaged, because of {}", name,
                       join(obstacles_to_averaging(experiment.controllers[c])));
  }
  const auto count = std::ranges::count_if(sample, [&](const Scenario& scenario) {
    return is_beyond_averaging(forecast(experiment.systems[c], scenario, experiment.horizon),
                               experiment.limits);
  });
  if (count == 0) return std::nullopt;
  return fmt::format(
      "averaging does not hold for '{}'{}, so those runs end as unresolved. The usual causes are a "
      "frequency near zero, a resonance, and p or m near 1. A higher omega helps; a higher "
      "limits.max_full_cycles runs them in full",
      name,
      sample.size() > 1 ? fmt::format(" in {} of {} scenarios checked", count, sample.size()) : "");
}

bool optimum_leaves_bounds(const Experiment& experiment, const Scenario& scenario) {
  const Bounds& bounds = experiment.problem.imperfections.bounds;
  if (bounds.low.empty() || experiment.problem.error || experiment.problem.searches_within_bounds)
    return false;
  const std::vector<Extent> ranges =
      signal_ranges(experiment.assumptions->optimum, scenario, experiment.horizon);
  const Landscape landscape(*experiment.landscape, scenario);
  const Point low = landscape.low_bounds();
  const Point high = landscape.high_bounds();
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    const double rounding = 1e-9 * (ranges[i].high - ranges[i].low);
    if (ranges[i].low < low[i] - rounding || ranges[i].high > high[i] + rounding) return true;
  }
  return false;
}

bool has_plant_at_rest(const Problem& problem) {
  return !problem.error && !problem.outside && !problem.plant.names.empty();
}

// Whether the plant finds no rest on either side of the optimum, so that it integrates an input.
std::optional<std::string> restless_plant_warning(const Experiment& experiment,
                                                  const Scenario& scenario) {
  if (!has_plant_at_rest(experiment.problem)) return std::nullopt;
  Landscape landscape(*experiment.landscape, scenario);
  landscape.set_time(0);
  const Point optimum = landscape.optimum();
  const double size = std::max(length(optimum), travel(experiment, scenario));
  Point aside;
  while (aside.size() < optimum.size())
    aside.push_back(1e-3 * (size > 0 ? size : 1) * std::cos(static_cast<double>(aside.size())));
  try {
    for (const double side : {1, -1}) {
      if (std::isfinite(length(landscape.states_at_rest(moved(optimum, aside, side)))))
        return std::nullopt;
    }
  } catch (const WorkBudget::Spent&) {
    return std::nullopt;
  }
  return "the plant has no rest for inputs beside the optimum: it integrates one, as it would a "
         "velocity. The errors are distances between inputs, which then say nothing of where the "
         "plant is; give the distance that matters as problem.error";
}

// The inputs can then sit on the optimum, and score well, while the plant runs away.
std::optional<std::string> unstable_plant_warning(const Experiment& experiment,
                                                  const Scenario& scenario) {
  if (!has_plant_at_rest(experiment.problem)) return std::nullopt;
  Landscape landscape(*experiment.landscape, scenario);
  landscape.set_time(0);
  SteadyPlant plant(experiment.landscape->plant, scenario);
  plant.set_time(0);
  if (!std::isfinite(length(plant.settle(landscape.optimum())))) return std::nullopt;
  const double rate = plant.growth_rate();
  if (!(rate * experiment.horizon > 1)) return std::nullopt;
  return fmt::format(
      "the plant's rest at the optimum is unstable, with a growth rate of {:.3g}. The errors are "
      "distances between inputs, which do not show whether the plant is held there; give the "
      "distance that matters as problem.error",
      rate);
}

std::optional<std::string> rival_warning(const std::vector<Conditions>& sample) {
  const auto has_rival = [](const Conditions& run) { return run.assumptions.has_near_rival; };
  const auto first = std::ranges::find_if(sample, has_rival);
  if (first == sample.end()) return std::nullopt;
  return fmt::format("the optimum is not the only one in reach{}: {}",
                     sample.size() > 1
                         ? fmt::format(" in {} of {} scenarios checked",
                                       std::ranges::count_if(sample, has_rival), sample.size())
                         : "",
                     first->assumptions.evidence[0].found);
}

Names controller_warnings(const Experiment& experiment, const std::vector<Scenario>& scenarios,
                          const std::vector<std::vector<Conditions>>& conditions) {
  Names warnings = experiment.warnings;
  if (auto warning = rival_warning(conditions[0])) warnings.push_back(*warning);
  if (std::ranges::any_of(scenarios, [&](const Scenario& scenario) {
        return optimum_leaves_bounds(experiment, scenario);
      })) {
    warnings.emplace_back(
        "the optimum leaves the bounds; errors are still measured from it, so they cannot vanish "
        "there");
  }
  if (auto warning = restless_plant_warning(experiment, scenarios[0])) warnings.push_back(*warning);
  if (auto warning = unstable_plant_warning(experiment, scenarios[0])) warnings.push_back(*warning);
  for (std::size_t c = 0; c < experiment.controllers.size(); ++c) {
    const Controller& controller = experiment.controllers[c];
    if (auto warning = resonance_warning(controller, scenarios)) warnings.push_back(*warning);
    if (auto warning = nyquist_warning(experiment, c, scenarios)) warnings.push_back(*warning);
    std::ranges::copy(law_warnings(experiment, c, scenarios), std::back_inserter(warnings));
    if (auto warning = averaging_warning(experiment, c, scenarios)) warnings.push_back(*warning);
    const auto reversed = std::ranges::count_if(
        conditions[c], [](const Conditions& run) { return run.min_frequency_ratio <= 0; });
    if (reversed > 0) {
      warnings.push_back(reversal_warning(controller.name, static_cast<std::size_t>(reversed),
                                          conditions[c].size()));
    }
  }
  return warnings;
}

}  // namespace

std::string reversal_warning(const std::string& controller, std::size_t count, std::size_t of) {
  return fmt::format(
      "the frequency ratio of '{}' reaches zero{}: the cost turns the dither backwards, and the "
      "controller then climbs. Raise omega, lower k, or add a constant to the cost",
      printable(controller),
      of > 1 ? fmt::format(" in {} of {} scenarios checked", count, of) : "");
}

Names scenario_warnings(const Experiment& experiment, const Scenario& scenario) {
  std::vector<std::vector<Conditions>> conditions;
  for (const Conditions& run : assess(experiment, scenario)) conditions.push_back({run});
  return controller_warnings(experiment, {scenario}, conditions);
}

Names find_warnings(const Experiment& experiment, const SampleAssessment& sample) {
  std::vector<Scenario> scenarios;
  for (std::size_t row = 0; row < std::min(sample.indices.size(), kScenariosLookedAt); ++row) {
    scenarios.push_back(experiment.space->draw(sample.indices[row]));
  }
  Names warnings = controller_warnings(experiment, scenarios, sample.by_controller);
  const Design& design = experiment.space->design();
  if (experiment.scenarios % design.cells() != 0) {
    warnings.push_back(
        fmt::format("{} cannot fill the grid's {} combinations evenly; use a multiple",
                    counted(experiment.scenarios, "scenario"), design.cells()));
  }
  if (experiment.scenarios > design.cells() && !design.is_random()) {
    warnings.emplace_back(
        "nothing is random, so scenarios repeat and their intervals mean nothing");
  }
  return warnings;
}

}  // namespace seekbench
