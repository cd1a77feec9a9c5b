#include "framework/campaign/batch.hpp"

#include <algorithm>
#include <cassert>

#include "framework/campaign/assessment.hpp"
#include "framework/campaign/metrics.hpp"
#include "framework/support/parallel.hpp"

namespace seekbench {
namespace {

std::size_t scenario_width(const Experiment& experiment) {
  return 1 + static_cast<std::size_t>(
                 std::ranges::count(experiment.space->slots(), true, &Slot::stored));
}

std::size_t run_width(const Experiment& experiment) {
  std::size_t width = 0;
  for (const Metric& metric : run_metrics()) width += axis_length(metric.axis, experiment);
  return width;
}

}  // namespace

std::size_t row_width(const Experiment& experiment) {
  return scenario_width(experiment) + experiment.controllers.size() * run_width(experiment);
}

Batch run_batch(const Experiment& experiment, const std::vector<std::uint64_t>& indices,
                const SolveOptions& options) {
  Batch batch{row_width(experiment), {}};
  batch.values.resize(indices.size() * batch.width);
  const std::vector<Slot>& slots = experiment.space->slots();
  std::vector<Case> cases(indices.size());
  std::vector<std::vector<Conditions>> conditions(indices.size());
  parallel_for(cases.size(), [&](std::size_t row) {
    cases[row] = {indices[row], experiment.space->draw(indices[row])};
    conditions[row] = assess(experiment, cases[row].values);
    double* out = &batch.values[row * batch.width];
    *out++ = static_cast<double>(indices[row]);
    for (std::size_t slot = 0; slot < slots.size(); ++slot) {
      if (slots[slot].stored) *out++ = cases[row].values[slot];
    }
  });

  const std::size_t first_run = scenario_width(experiment);
  const std::size_t width = run_width(experiment);
  solve(experiment, cases, options, [&](const SolvedRun& run) {
    std::vector<double> values;
    values.reserve(width);
    measure(experiment, cases[run.row].values, run, conditions[run.row][run.controller], values);
    assert(values.size() == width);
    // One NaN for all: its sign bit would otherwise depend on the instruction that made it.
    std::ranges::replace_if(
        values, [](double value) { return std::isnan(value); }, kNaN);
    std::ranges::copy(values,
                      &batch.values[run.row * batch.width + first_run + run.controller * width]);
  });
  return batch;
}

}  // namespace seekbench
