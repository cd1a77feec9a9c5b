#include "analysis/regression/speed.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

Location timing_named(const std::vector<Timing>& timings, const std::string& name) {
  const auto found = std::ranges::find(timings, name, &Timing::name);
  return found == timings.end() ? Location{} : found->log_seconds;
}

// The log of new over old, from each pair of processes that ran side by side.
std::vector<double> paired_shifts(const Timing& old, const std::vector<Timing>& after) {
  std::vector<double> shifts;
  const auto found = std::ranges::find(after, old.name, &Timing::name);
  if (found == after.end() || std::isnan(old.log_seconds.value + found->log_seconds.value))
    return shifts;
  for (const auto& [pair, log_seconds] : found->paired_logs) {
    if (old.paired_logs.contains(pair)) shifts.push_back(log_seconds - old.paired_logs.at(pair));
  }
  return shifts;
}

std::string remark_on(const Location& before, const Location& after, const Location& shift) {
  if (std::isnan(after.value)) return "missing or failed in the new file";
  if (std::isnan(before.value)) return "failed in the old file";
  if (std::isnan(shift.value)) return "its baseline or its pairs were not measured";
  return std::isfinite(shift.variance) ? "" : "needs --benchmark_repetitions";
}

}  // namespace

std::optional<std::size_t> find_baseline(const std::vector<Timing>& timings,
                                         const std::optional<std::string>& name) {
  Names names;
  for (const Timing& timing : timings) {
    if (name ? timing.name == *name : timing.name.starts_with("baseline")) return names.size();
    names.push_back(timing.name);
  }
  if (name)
    throw InputError(fmt::format("--baseline: no benchmark is named '{}'{}", excerpt(*name),
                                 suggestion(*name, names)));
  return std::nullopt;
}

Comparison compare_speed(const std::vector<Timing>& before, const std::vector<Timing>& after,
                         const SpeedOptions& options) {
  Comparison comparison{"speed"};
  const std::optional<std::size_t> baseline = find_baseline(before, options.baseline);
  const bool is_paired = std::ranges::any_of(
      before, [&](const Timing& old) { return !paired_shifts(old, after).empty(); });
  Location drift{0, 0, 1};
  if (is_paired) {
    comparison.notes.emplace_back(
        "Times are in seconds. Old and new were timed side by side, so no baseline is needed.");
  } else if (baseline) {
    const Timing& old = before[*baseline];
    drift = timing_named(after, old.name) - old.log_seconds;
    comparison.notes.push_back(fmt::format(
        "Times are in seconds. Each loss is net of the baseline '{}', which moved by {:+.1f}%.",
        old.name, 100 * std::expm1(drift.value)));
  } else {
    comparison.notes.emplace_back(
        "Times are in seconds. With no baseline, a change in the machine's speed counts as one in "
        "the code.");
  }
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (baseline == i) continue;
    const Location old_time = before[i].log_seconds;
    const Location new_time = timing_named(after, before[i].name);
    const Location shift = is_paired
                               ? trimmed_location(paired_shifts(before[i], after), kTrimmedShare)
                               : new_time - old_time - drift;
    comparison.changes.push_back({before[i].name, "time", std::exp(old_time.value),
                                  std::exp(new_time.value), share_from_log(shift.estimate()),
                                  shift.p(), options.threshold, 2 * options.threshold,
                                  remark_on(old_time, new_time, shift)});
  }
  for (const Timing& timing : after) {
    if (std::ranges::count(before, timing.name, &Timing::name) == 0)
      comparison.notes.push_back(
          fmt::format("'{}' is new, and has nothing to be compared with.", timing.name));
  }
  comparison.rule();
  return comparison;
}

}  // namespace seekbench
