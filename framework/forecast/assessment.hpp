#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "framework/experiment/experiment.hpp"
#include "framework/theory/conditions.hpp"

namespace seekbench {

// How far the start is from wherever the optimum goes.
double travel(const Experiment& experiment, const Scenario& scenario,
              std::optional<double> horizon = {});

// What a run covered, where that is more than the experiment foresees.
struct Covered {
  std::optional<double> horizon;
  double distance = 0;  // from the optimum
};

// One scenario against the theorems, for each controller. Nothing is simulated.
std::vector<Conditions> assess(const Experiment& experiment, const Scenario& scenario,
                               const Covered& covered = {});

// The same for a sample of the scenarios that takes a fraction of a second: all, if they are few.
struct SampleAssessment {
  std::vector<std::uint64_t> indices;
  std::vector<std::vector<Conditions>> by_controller;
};

SampleAssessment assess_sample(const Experiment& experiment);

// Roughly how long one scenario's assumptions take to check.
double seconds_of_checks(const Experiment& experiment);

}  // namespace seekbench
