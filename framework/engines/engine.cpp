#include "framework/engines/engine.hpp"

#include <algorithm>
#include <cmath>

#include "framework/engines/simd/kernel.hpp"

namespace seekbench {

double Engine::expected_evaluations(double cycles, double tolerance) const {
  return evaluations_per_cycle *
         (cycles * std::pow(1e-3 / tolerance, 1 / order) + kCyclesOfOverhead);
}

double Engine::seconds_per_evaluation(const System& system, double runs) const {
  constexpr double kInterpreted = 4;  // times as slow
  const double one_lane = seconds_per_operation * operations_per_stage(system.program);
  if (drain == drain_with_reference) return one_lane;
  const KernelPlan plan(system.program);
  // One vector alone waits on its own results.
  const auto lanes = static_cast<double>(plan.machine.vector_lanes);
  return one_lane * (plan.machine.compiles ? 1 : kInterpreted) / std::min(lanes, runs);
}

const std::vector<Engine>& engines() {
  static const std::vector<Engine> all{
      {"simd", drain_with_simd, 80, 7, 3.5e-10},
      {"reference", drain_with_reference, 250, 4, 2e-9},
      {"averaged", drain_with_averaging, 80, 7, 3.5e-10, Model::kAveraged},
      {"lie_bracket", drain_with_averaging, 80, 7, 3.5e-10, Model::kLieBracket}};
  return all;
}

const Engine& engine_for(const System& system, const Engine& chosen) {
  return system.outside ? *std::ranges::find(engines(), &drain_with_reference, &Engine::drain)
                        : chosen;
}

void drain(const System& system, const Engine& chosen, PassQueue& queue) {
  (system.outside ? drain_with_outside_code : chosen.drain)(system, queue);
}

Names engine_names() {
  Names names;
  for (const Engine& engine : engines()) names.push_back(engine.name);
  return names;
}

}  // namespace seekbench
