#pragma once

#include <cstdint>
#include <vector>

#include <cstddef>
#include <optional>
#include <string>
#include "framework/experiment/experiment.hpp"
#include "framework/experiment/shard.hpp"
#include "framework/forecast/forecast.hpp"

namespace seekbench {

// A campaign's predicted work, from a sample of its scenarios.
struct WorkEstimate {
  std::vector<double> cycles;  // by controller, over all scenarios
  double total_cycles = 0;
  double total_load = 0;
  double evaluations = 0;
  double core_seconds = 0;  // a rough guide
  Forecast longest;         // of the run with the most load
  std::size_t longest_controller = 0;
};

WorkEstimate estimate_work(const Experiment& experiment);

// For the given scenarios, each standing for `weight` of them, and controllers (empty for all).
WorkEstimate estimate_work(const Experiment& experiment, const std::vector<Scenario>& sample,
                           double weight, const std::vector<std::size_t>& controllers = {});

// Past limits.max_cycles, the cycle count and what to change. The second form throws it.
std::optional<std::string> excess_work(const Experiment& experiment, const WorkEstimate& work);
void refuse_excess_work(const Experiment& experiment, const WorkEstimate& work);

// The most cycles that one run may have. A lone run cannot share the vector lanes, so it gets a
// share of the campaign's limit.
double cycle_limit_of_a_run(const Limits& limits);

// Whether averaging fails for so much of a run that it is marked unresolved without a try.
bool is_beyond_averaging(const Forecast& run, const Limits& limits);

// The distance from the stated optimum to the true one. Throws InputError if it is too large.
double optimum_offset(const Experiment& experiment, const Scenario& scenario, double horizon);

// Draws one scenario, or every one, and checks its values and its optimum. Throws InputError.
Scenario validated_scenario(const Experiment& experiment, std::uint64_t index);
void validate_scenarios(const Experiment& experiment, const Shard& shard = {});

// Up to `most` scenario numbers, spread at random over the whole campaign.
std::vector<std::uint64_t> sample_of_scenarios(const Experiment& experiment, std::uint64_t most);

}  // namespace seekbench
