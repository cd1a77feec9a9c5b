#include "framework/forecast/assessment.hpp"

#include <algorithm>
#include <cstddef>

#include "framework/forecast/preflight.hpp"
#include "framework/support/parallel.hpp"

namespace seekbench {
namespace {

// Roughly, in steps of a tape. Counted, not timed, so that the sample is the same every time.
std::size_t assessment_work(const Experiment& experiment) {
  const LandscapeTapes& landscape = *experiment.landscape;
  const std::size_t n = landscape.inputs;
  std::size_t work = 3000 + 100 * experiment.assumptions->must_be_bounded.steps().size() +
                     40 * experiment.space->slots().size() + 14 * landscape.places.steps().size();
  for (const System& system : experiment.systems) work += 400 * system.shift.tape.steps().size();
  if (experiment.assumptions->exact) return work;
  const std::size_t probes =
      std::size_t{n == 1 ? 2U : 14U} * (landscape.hessian_varies < Varies::kWithTime ? 2 : 108);
  return work + (probes + 48) * (landscape.derivatives.steps().size() + 100 + 3 * n * n * n);
}

}  // namespace

double travel(const Experiment& experiment, const Scenario& scenario) {
  constexpr int kPieces = 13;
  Landscape landscape(*experiment.landscape, scenario);
  double farthest = 0;
  for (int k = 0; k <= kPieces; ++k) {
    landscape.set_time(experiment.horizon * k / kPieces);
    farthest = std::max(farthest, distance(landscape.start(), landscape.optimum()));
  }
  return farthest;
}

std::vector<Conditions> assess(const Experiment& experiment, const Scenario& scenario) {
  double radius = 0;
  if (!experiment.assumptions->exact) {
    radius = travel(experiment, scenario);
    for (const System& system : experiment.systems) {
      if (radius == 0) radius = forecast(system, scenario, experiment.horizon).dither_radius;
    }
  }
  const Assumptions assumptions = assess_assumptions(*experiment.assumptions, *experiment.landscape,
                                                     scenario, experiment.horizon, radius);
  std::vector<Conditions> all;
  for (std::size_t c = 0; c < experiment.controllers.size(); ++c) {
    all.push_back(assess_conditions(assumptions, experiment.controllers[c], experiment.systems[c],
                                    scenario, experiment.horizon));
  }
  return all;
}

SampleAssessment assess_sample(const Experiment& experiment) {
  constexpr std::size_t kWorkAllowed = 100'000'000;
  SampleAssessment sample;
  sample.indices = sample_of_scenarios(
      experiment, std::max<std::size_t>(8, kWorkAllowed / assessment_work(experiment)));
  sample.by_controller.assign(experiment.controllers.size(),
                              std::vector<Conditions>(sample.indices.size()));
  parallel_for(sample.indices.size(), [&](std::size_t row) {
    const std::vector<Conditions> found =
        assess(experiment, validated_scenario(experiment, sample.indices[row]));
    for (std::size_t c = 0; c < found.size(); ++c) sample.by_controller[c][row] = found[c];
  });
  return sample;
}

}  // namespace seekbench
