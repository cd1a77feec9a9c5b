#include "framework/engines/engine.hpp"

#include <algorithm>
#include <cmath>

namespace seekbench {

double Engine::expected_evaluations(double cycles, double tolerance) const {
  constexpr double kCyclesOfOverhead = 700;  // the stops that even a slow run must make
  return evaluations_per_cycle *
         (cycles * std::pow(1e-3 / tolerance, 1 / order) + kCyclesOfOverhead);
}

double Engine::seconds_per_evaluation(const System& system, double runs) const {
  const auto operations = static_cast<double>(system.program.code.size() + 6 * system.states);
  return seconds_per_operation * operations * std::max(1.0, lanes / (2 * runs));
}

const std::vector<Engine>& engines() {
  static const std::vector<Engine> all{
      {"simd", drain_with_simd, 80, 7, 1.5e-10, 16},
      {"reference", drain_with_reference, 250, 4, 6e-9, 1},
      {"averaged", drain_with_averaging, 80, 7, 1.5e-10, 16, Model::kAveraged},
      {"lie_bracket", drain_with_averaging, 80, 7, 1.5e-10, 16, Model::kLieBracket}};
  return all;
}

Names engine_names() {
  Names names;
  for (const Engine& engine : engines()) names.push_back(engine.name);
  return names;
}

}  // namespace seekbench
