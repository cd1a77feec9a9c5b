#include "analysis/regression/tracked_figures.hpp"

#include <fmt/format.h>
#include <cmath>
#include <cstddef>

#include "analysis/data/runs.hpp"
#include "analysis/regression/control.hpp"
#include "analysis/regression/speed.hpp"
#include "analysis/statistics/run_statistics.hpp"
#include "framework/metrics/metrics.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

Estimate from_logarithm(const Location& location) {
  const Estimate e = location.estimate();
  return {std::exp(e.value), std::exp(e.low), std::exp(e.high)};
}

}  // namespace

std::vector<TrackedFigure> tracked_figures(const ResultFile& file) {
  std::vector<TrackedFigure> figures;
  const Experiment& experiment = file.experiment();
  if (file.rows() < experiment.scenarios)
    throw InputError(
        fmt::format("'{}' is a part of a campaign; merge the parts first", printable(file.path())));
  const bool is_random = experiment.space->design().is_random();
  for (std::size_t c = 0; c < experiment.controllers.size(); ++c) {
    const ControllerRuns runs(file, c);
    const auto add = [&](const std::string& name, const Estimate& estimate) {
      figures.push_back(
          {file.attribute("commit"),
           fmt::format("{}, {}: {}", experiment.name, experiment.controllers[c].name, name),
           estimate});
    };
    for (const char* name : {"tail_rms_error", "rate", "evaluations"}) {
      const Metric& metric = metric_named(name);
      const Readings readings = runs.readings(name);
      Location center = scaled_mean(readings, metric);
      if (!is_random) center.variance = 0;
      Estimate figure = metric.worse == Worse::kHigher ? from_logarithm(center) : center.estimate();
      // A mean of bounds may be anything lower, so a move of the bounds alone is no step.
      if (any_is(readings, Qualifier::kBelow)) figure.low = 0;
      add(name, figure);
    }
    const Estimate failures = share_of(runs.readings("evaluations"), &Reading::failed);
    add("failures",
        is_random ? failures : Estimate{failures.value, failures.value, failures.value});
  }
  return figures;
}

std::vector<TrackedFigure> tracked_figures(const std::vector<Timing>& timings,
                                           const std::optional<std::string>& baseline) {
  const std::optional<std::size_t> place = find_baseline(timings, baseline);
  std::vector<TrackedFigure> figures;
  for (std::size_t i = 0; i < timings.size(); ++i) {
    if (place == i) continue;
    const Location& time = timings[i].log_seconds;
    figures.push_back({"", timings[i].name + (place ? ": time over baseline" : ": seconds"),
                       from_logarithm(place ? time - timings[*place].log_seconds : time)});
  }
  return figures;
}

}  // namespace seekbench
