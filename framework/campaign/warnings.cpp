#include "framework/campaign/warnings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "framework/controllers/frequencies.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kScenariosLookedAt = 64;

std::optional<std::string> resonance_warning(const Controller& controller,
                                             const std::vector<Scenario>& sample) {
  std::vector<double> last;
  for (std::size_t row = 0; controller.typed_frequencies && row < sample.size(); ++row) {
    const std::vector<double> omega = slot_values(controller.omega, sample[row]);
    if (omega == last) continue;
    if (const auto found = find_resonance(omega)) {
      return fmt::format(
          "controller '{}' has resonant frequencies{}: {}. This can bias the tracking; a single "
          "omega chooses safe ones",
          printable(controller.name), row > 0 ? " in some scenarios" : "", *found);
    }
    last = omega;
  }
  return std::nullopt;
}

Names controller_warnings(const Experiment& experiment, const std::vector<Scenario>& scenarios,
                          const std::vector<std::vector<Conditions>>& conditions) {
  Names warnings;
  for (std::size_t c = 0; c < experiment.controllers.size(); ++c) {
    const Controller& controller = experiment.controllers[c];
    if (auto warning = resonance_warning(controller, scenarios)) warnings.push_back(*warning);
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
  if (experiment.scenarios > design.cells() && design.axes() == 0) {
    warnings.emplace_back(
        "nothing is random, so scenarios repeat and their intervals mean nothing");
  }
  return warnings;
}

}  // namespace seekbench
