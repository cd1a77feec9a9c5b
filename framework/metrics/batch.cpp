#include "framework/metrics/batch.hpp"

#include <cmath>

#include "framework/forecast/assessment.hpp"
#include "framework/metrics/metrics.hpp"
#include "framework/support/parallel.hpp"
#include "framework/theory/conditions.hpp"

namespace seekbench {

RowLayout::RowLayout(const Experiment& experiment)
    : parts(1 + experiment.controllers.size()),
      scenario_width(1 + static_cast<std::size_t>(
                             std::ranges::count(experiment.space->slots(), true, &Slot::stored))) {
  for (const Metric& metric : experiment.metrics) run_width += axis_length(metric.axis, experiment);
}

void run_tasks(const Experiment& experiment, const std::vector<Task>& tasks,
               const SolveOptions& options, const PartSink& sink) {
  const std::vector<Slot>& slots = experiment.space->slots();
  std::vector<Case> cases(tasks.size());
  std::vector<std::vector<Conditions>> conditions(tasks.size());
  parallel_for(cases.size(), [&](std::size_t row) {
    const std::uint64_t index = tasks[row].scenario;
    cases[row] = {index, experiment.space->draw(index), nullptr, tasks[row].skipped};
    conditions[row] = assess(experiment, cases[row].values);
    std::vector<double> values{static_cast<double>(index)};
    for (std::size_t slot = 0; slot < slots.size(); ++slot) {
      if (slots[slot].stored) values.push_back(cases[row].values[slot]);
    }
    sink(row, 0, values);
    options.on_progress(0);
  });
  solve(experiment, cases, options, [&](const SolvedRun& run) {
    std::vector<double> values;
    measure(experiment, cases[run.row].values, run, conditions[run.row][run.controller], values);
    // One NaN for all: its sign bit would otherwise depend on the instruction that made it.
    std::ranges::replace_if(
        values, [](double value) { return std::isnan(value); }, kNaN);
    sink(run.row, 1 + run.controller, values);
  });
}

Batch run_batch(const Experiment& experiment, const std::vector<std::uint64_t>& indices,
                const SolveOptions& options) {
  const RowLayout layout(experiment);
  Batch batch{layout.width(), std::vector<double>(indices.size() * layout.width())};
  std::vector<Task> tasks;
  tasks.reserve(indices.size());
  for (const std::uint64_t index : indices) tasks.push_back({index});
  run_tasks(experiment, tasks, options,
            [&](std::size_t row, std::size_t part, std::span<const double> values) {
              std::ranges::copy(values, &batch.values[row * batch.width + layout.offset(part)]);
            });
  return batch;
}

}  // namespace seekbench
