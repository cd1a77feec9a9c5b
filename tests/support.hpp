#pragma once

#if __has_include(<catch2/catch_test_macros.hpp>)
#include <catch2/catch_test_macros.hpp>
#else
#include <catch2/catch.hpp>
#endif

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <string>
#include <vector>

#include "framework/forecast/preflight.hpp"
#include "framework/metrics/batch.hpp"
#include "framework/metrics/metrics.hpp"
#include "framework/solving/simulation.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench::testing {

inline constexpr const char* kClassical =
    R"({"type": "classical", "alpha": 0.2, "omega": 30, "k": 5})";

inline std::string experiment_text(const std::string& problem,
                                   const std::string& controller = kClassical,
                                   const std::string& rest = R"("horizon": 5)") {
  return fmt::format(R"({{"problem": {}, "controllers": [{}], {}}})", problem, controller, rest);
}

inline std::string typed_problem(const std::string& cost, const std::string& optimum = "0",
                                 double initial = 0.5) {
  return fmt::format(R"({{"cost": "{}", "optimum": ["{}"], "initial": [{}]}})", cost, optimum,
                     initial);
}

inline bool near(double value, double expected, double relative, double absolute = 0) {
  const bool close = std::abs(value - expected) <= relative * std::abs(expected) + absolute;
  if (!close) UNSCOPED_INFO(fmt::format("{} is not near {}", value, expected));
  return close;
}

// Whether the action throws an InputError that holds the words.
inline bool refuses(const std::function<void()>& action, const std::string& words) {
  try {
    action();
  } catch (const InputError& error) {
    const bool found = std::string(error.what()).find(words) != std::string::npos;
    if (!found) UNSCOPED_INFO(error.what());
    return found;
  }
  return false;
}

inline bool refuses_experiment(const std::string& text, const std::string& words) {
  return refuses([&] { validate_scenarios(Experiment(text)); }, words);
}

inline std::vector<std::uint64_t> all_indices(const Experiment& experiment) {
  std::vector<std::uint64_t> indices(experiment.scenarios);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

inline double value_of(const Experiment& experiment, const Scenario& scenario,
                       const std::string& name) {
  return scenario[experiment.space->slot_named(name)];
}

// The first controller's run on one scenario, by metric.
using RunValues = std::map<std::string, std::vector<double>>;

inline RunValues run_one(const Experiment& experiment, std::uint64_t index = 0) {
  const Batch batch = run_batch(experiment, {index});
  auto at =
      batch.values.begin() + 1 + std::ranges::count(experiment.space->slots(), true, &Slot::stored);
  RunValues values;
  for (const Metric& metric : run_metrics()) {
    const auto length = static_cast<std::ptrdiff_t>(axis_length(metric.axis, experiment));
    values[metric.name].assign(at, at + length);
    at += length;
  }
  return values;
}

inline Outcome outcome_of(const RunValues& run) {
  return static_cast<Outcome>(run.at("status")[0]);
}

inline std::vector<Snapshot> snapshots(const Experiment& experiment,
                                       const std::vector<double>& times, std::uint64_t index = 0) {
  return simulate(experiment, {index, experiment.space->draw(index)}, times).at(0).snapshots;
}

}  // namespace seekbench::testing
