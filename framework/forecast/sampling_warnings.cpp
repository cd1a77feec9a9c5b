#include "framework/forecast/sampling_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace seekbench {
namespace {

double value_or_zero(const std::optional<Expr>& slot, const Scenario& scenario) {
  return slot ? scenario[slot_of(*slot)] : 0;
}

// Whether a reading at the end of a hold would see much of a move that one at its start misses.
bool loses_a_sample(const Experiment& experiment, const System& system, double h,
                    const Scenario& scenario) {
  constexpr double kFewSamples = 5;
  const Imperfections& imperfections = experiment.problem.imperfections;
  const double delay = value_or_zero(imperfections.delay, scenario);
  const double response =
      value_or_zero(imperfections.lag, scenario) + Evaluator(system.plant_time, scenario)[0];
  const bool is_rounded_up = std::abs(std::remainder(delay / h, 1)) > 1e-6;
  return (response > 0 || is_rounded_up) && response + delay <= kFewSamples * h;
}

}  // namespace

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

}  // namespace seekbench
