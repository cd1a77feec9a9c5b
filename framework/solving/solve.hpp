#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "framework/engines/ladder.hpp"
#include "framework/experiment/experiment.hpp"
#include "framework/forecast/forecast.hpp"

namespace seekbench {

// A scenario with its number, which decides whether it is audited.
struct Case {
  std::uint64_t index = 0;
  Scenario values;
  std::shared_ptr<const Timeline> timeline = nullptr;  // in place of the experiment's
  std::vector<bool> skipped = {};                      // by controller; empty for none
};

struct SolvedRun {
  std::size_t row;  // in the list of cases
  std::size_t controller;
  const Forecast& forecast;
  const Solution& solution;
};

struct SolveOptions {
  std::vector<std::size_t> controllers;  // empty for all
  std::vector<double> sample_times;      // elapsed, rising
  bool audit = true;
  // Told of work done, in expected evaluations, every few milliseconds and from any worker.
  // May throw to abandon the work.
  std::function<void(double)> on_progress = [](double /*work*/) {};
};

// Runs the controllers on every case, on all workers. `on_run` is called from the workers.
void solve(const Experiment& experiment, std::span<const Case> cases, const SolveOptions& options,
           const std::function<void(const SolvedRun&)>& on_run);

// One scenario, drawn from the seed, in each of [0, 1), [1, 4), [4, 16), [16, 64), [64, 128) and
// every further 128. So the sample does not depend on how a campaign is split or extended.
bool is_audited(std::uint64_t seed, std::uint64_t scenario);

}  // namespace seekbench
