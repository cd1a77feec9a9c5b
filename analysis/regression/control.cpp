#include "analysis/regression/control.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>

#include "analysis/data/runs.hpp"
#include "analysis/data/selection.hpp"
#include "analysis/statistics/location.hpp"
#include "analysis/statistics/pairs.hpp"
#include "analysis/statistics/run_statistics.hpp"
#include "analysis/summary/caveats.hpp"
#include "analysis/theory/trials.hpp"
#include "framework/config/differences.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kWorstListed = 5;

// The rows that are compared. If they are paired, the two lists match row for row.
struct Matching {
  Rows before;
  Rows after;
  bool paired = false;
  bool exact = false;  // nothing is random, so no change is chance
};

// Whether the problems' stored values of the same name are the same, and there is such a value.
bool share_their_draws(const ResultFile& before, const ResultFile& after, const Matching& rows) {
  const std::vector<Slot>& old_slots = before.experiment().space->slots();
  bool any_stored = false;
  bool any_shared = false;
  for (const Expr part : reachable(after.experiment().problem.formulas())) {
    if (part.node().op != Op::kParameter) continue;
    const Slot& slot = after.experiment().space->slots()[slot_of(part)];
    const auto old_slot = std::ranges::find(old_slots, slot.name, &Slot::name);
    any_stored = any_stored || slot.stored;
    if (!slot.stored || old_slot == old_slots.end() || !old_slot->stored) continue;
    any_shared = true;
    const auto agree = [](double a, double b) {
      return a == b || std::abs(a - b) <= 1e-9 * std::abs(a);
    };
    if (!std::ranges::equal(pick(columns_of(before)(slot.name).values, rows.before),
                            pick(columns_of(after)(slot.name).values, rows.after), agree))
      return false;
  }
  return any_shared || !any_stored;
}

Matching match_scenarios(const ResultFile& before, const ResultFile& after, Names& notes) {
  Matching rows;
  for (std::size_t row = 0; row < after.rows(); ++row) {
    const auto found = std::ranges::lower_bound(before.indices(), after.indices()[row]);
    if (found == before.indices().end() || *found != after.indices()[row]) continue;
    rows.before.push_back(static_cast<std::size_t>(found - before.indices().begin()));
    rows.after.push_back(row);
  }
  rows.paired = !rows.after.empty() && share_their_draws(before, after, rows);
  if (!rows.paired) {
    notes.push_back(
        fmt::format("The scenarios differ, so the runs are unpaired: the distributions of {} and "
                    "{} are compared.",
                    before.rows(), counted(after.rows(), "scenario")));
    return {filter_rows({}, {}, before.rows()), filter_rows({}, {}, after.rows())};
  }
  rows.exact = !before.experiment().space->design().is_random() &&
               !after.experiment().space->design().is_random();
  const bool all = rows.after.size() == std::max(before.rows(), after.rows());
  notes.push_back(fmt::format("Runs are paired by scenario: {}{}.",
                              counted(rows.after.size(), "scenario"),
                              all ? "" : " that both files have"));
  if (rows.exact) notes.emplace_back("Nothing is random, so every change counts as significant.");
  return rows;
}

double highest_bound(const Readings& readings) {
  double highest = kSmallestDistance;
  for (const Reading& reading : readings) {
    if (reading.qualifier == Qualifier::kBelow) highest = std::max(highest, reading.value);
  }
  return highest;
}

// Of a mean of these readings, which leaves the infinite ones out unless there are no others.
Qualifier qualifier_of_mean(const Readings& readings, double mean) {
  if (std::isnan(mean) && any_is(readings, Qualifier::kInfinite)) return Qualifier::kInfinite;
  return any_is(readings, Qualifier::kBelow) ? Qualifier::kBelow : Qualifier::kNone;
}

// Bounds on both sides leave the direction open.
Qualifier one_sided(bool below, bool above) {
  return below == above ? Qualifier::kNone : below ? Qualifier::kBelow : Qualifier::kAbove;
}

std::size_t count_in(const Readings& readings, const Condition& holds) {
  return static_cast<std::size_t>(std::ranges::count_if(readings, holds));
}

class ControllerPair {
 public:
  ControllerPair(const ResultFile& before, std::size_t old_place, const ResultFile& after,
                 std::size_t new_place, const Matching& rows)
      : before_(before),
        after_(after),
        old_runs_(before, old_place),
        new_runs_(after, new_place),
        new_place_(new_place),
        rows_(rows),
        name_(after.experiment().controllers[new_place].name) {}

  [[nodiscard]] Change metric_change(const Metric& metric, double threshold) const {
    const auto [olds, news] = readings_of(metric.name);
    Change change{.subject = name_,
                  .metric = metric.name,
                  .before = scaled_mean(olds, metric).value,
                  .after = scaled_mean(news, metric).value,
                  .threshold = threshold};
    change.before_is = qualifier_of_mean(olds, change.before);
    change.after_is = qualifier_of_mean(news, change.after);
    auto [shift, qualifier] =
        rows_.paired ? paired_shift(olds, news, metric) : unpaired_shift(olds, news, metric);
    if (rows_.exact || (rows_.paired && shift.value == 0 && shift.freedom == 0)) shift.variance = 0;
    change.p = shift.p();
    const auto is_unknown = [](const Reading& reading) { return std::isnan(reading.value); };
    if (std::isnan(shift.value)) change.remark = "no run has a finite value in both";
    if (count_in(olds, is_unknown) + count_in(news, is_unknown) > 0)
      change.remark = "unknown in some runs below precision";

    if (metric.is_ratio()) {
      change.before = std::exp(change.before);
      change.after = std::exp(change.after);
      change.loss = share_from_log(shift.estimate());
      if (shift.value != 0) change.loss.qualifier = qualifier;
      return change;
    }
    // A rate near 0 is held against one that would shrink the error by e over the fitted half.
    const double least = metric.name == "rate" ? 2 / before_.experiment().horizon : 1;
    double size = std::fmax(std::abs(change.before), metric.is_own ? 0 : least);
    if (size == 0) size = std::fmax(std::abs(change.after), kSmallestDistance);
    const Estimate gain = shift.estimate();
    change.loss = metric.worse == Worse::kHigher
                      ? Estimate{gain.value / size, gain.low / size, gain.high / size}
                      : Estimate{0 - gain.value / size, 0 - gain.high / size, 0 - gain.low / size};
    return change;
  }

  // Every run that did not fail has a count of evaluations.
  [[nodiscard]] Change failure_change(double threshold) const {
    return share_change("failures", "evaluations", &Reading::failed, threshold);
  }

  // No mean can hold an infinite value, so such runs are counted apart, as failures are.
  void add_infinite_change(const Metric& metric, double threshold,
                           std::vector<Change>& changes) const {
    const Change change = share_change(
        "infinite " + metric.name, metric.name,
        [](const Reading& reading) { return reading.qualifier == Qualifier::kInfinite; },
        threshold);
    if (change.before + change.after > 0) changes.push_back(change);
  }

  void list_worst(const Metric& metric, double threshold, std::vector<WorsenedRun>& worst) const {
    const auto [olds, news] = readings_of(metric.name);
    const bool logarithmic = metric.is_ratio();
    const Readings changes = paired_changes(news, olds, logarithmic);
    std::vector<std::pair<double, std::size_t>> gains;
    for (std::size_t i = 0; i < changes.size(); ++i) {
      const double loss = logarithmic ? std::expm1(changes[i].value)
                                      : (metric.worse == Worse::kHigher ? 1 : -1) *
                                            changes[i].value / std::abs(olds[i].value);
      if (changes[i].original == i && loss > threshold) gains.emplace_back(-loss, i);
    }
    std::sort(gains.begin(), gains.end());
    gains.resize(std::min(gains.size(), kWorstListed));
    for (const auto& [gain, i] : gains) {
      const std::uint64_t scenario = after_.indices()[rows_.after[i]];
      worst.push_back({name_, scenario, olds[i], news[i],
                       replay_command(after_.path(), after_.experiment(), new_place_,
                                      {scenario, {}, after_.experiment().horizon})});
    }
  }

 private:
  using Shift = std::pair<Location, Qualifier>;  // of the mean, on the metric's scale

  [[nodiscard]] std::pair<Readings, Readings> readings_of(const std::string& metric) const {
    return {pick(old_runs_.readings(metric), rows_.before),
            pick(new_runs_.readings(metric), rows_.after)};
  }

  // A run that got below precision too soon to have a value shows no change.
  static Shift paired_shift(const Readings& olds, const Readings& news, const Metric& metric) {
    Readings changes = paired_changes(news, olds, metric.is_ratio());
    const auto is_known = [](const Reading& change) { return std::isfinite(change.value); };
    for (std::size_t i = 0; i < changes.size(); ++i) {
      if (olds[i].failed() || news[i].failed()) changes[i].value = kInfinity;
    }
    if (std::ranges::none_of(changes, is_known)) {
      for (Reading& change : changes) change.value = std::isnan(change.value) ? 0 : change.value;
    }
    return {location_of(changes),
            one_sided(any_is(changes, Qualifier::kBelow), any_is(changes, Qualifier::kAbove))};
  }

  // Both samples are cut off at the same level, or a change of the bound would pass for one of the
  // error.
  static Shift unpaired_shift(const Readings& olds, const Readings& news, const Metric& metric) {
    const double least = std::max(highest_bound(olds), highest_bound(news));
    Location shift = scaled_mean(news, metric, least) - scaled_mean(olds, metric, least);
    if (std::abs(shift.value) <=
        std::max(scaled_accuracy(olds, metric), scaled_accuracy(news, metric)))
      shift.value = 0;
    return {shift, one_sided(any_is(news, Qualifier::kBelow), any_is(olds, Qualifier::kBelow))};
  }

  static double scaled_accuracy(Readings readings, const Metric& metric) {
    std::erase_if(readings, [](const Reading& reading) { return !std::isfinite(reading.value); });
    for (Reading& reading : readings)
      reading.value = reading.accuracy / (metric.is_ratio() ? reading.value : 1);
    return location_of(readings).value;
  }

  // McNemar's exact test for pairs, in which only runs that differ count; else Fisher's.
  [[nodiscard]] Change share_change(const std::string& figure, const std::string& metric,
                                    const Condition& holds, double threshold) const {
    auto [olds, news] = readings_of(metric);
    Change change{.subject = name_,
                  .metric = figure,
                  .before = share_of(olds, holds).value,
                  .after = share_of(news, holds).value,
                  .threshold = threshold};
    std::size_t both = 0;
    if (rows_.paired) {
      Rows distinct;
      for (const Reading& pair : without_repeats(paired_changes(news, olds, false)))
        distinct.push_back(pair.original);
      olds = pick(olds, distinct);
      news = pick(news, distinct);
      for (std::size_t i = 0; i < olds.size(); ++i)
        both += holds(olds[i]) && holds(news[i]) ? 1 : 0;
    } else {
      olds = without_repeats(olds);
      news = without_repeats(news);
    }
    const std::size_t mended = count_in(olds, holds) - both;
    const std::size_t broken = count_in(news, holds) - both;
    const Estimate gone = proportion_estimate(mended, olds.size());
    const Estimate come = proportion_estimate(broken, news.size());
    const double rise = come.value - gone.value;
    change.loss =
        with_interval(change.after - change.before,
                      {rise, rise - std::hypot(come.value - come.low, gone.high - gone.value),
                       rise + std::hypot(come.high - come.value, gone.value - gone.low)});
    const double tail = rows_.paired
                            ? binomial_tail(std::max(broken, mended), broken + mended, 0.5)
                            : std::min(fisher_tail(broken, news.size(), mended, olds.size()),
                                       fisher_tail(mended, olds.size(), broken, news.size()));
    change.p = rows_.exact && change.loss.value != 0 ? 0 : std::min(1.0, 2 * tail);
    return change;
  }

  const ResultFile& before_;
  const ResultFile& after_;
  ControllerRuns old_runs_;
  ControllerRuns new_runs_;
  std::size_t new_place_;
  const Matching& rows_;
  std::string name_;
};

void note_differences(const ResultFile& before, const ResultFile& after, Names& notes) {
  const Names keys = differing_keys(before.experiment().json, after.experiment().json);
  if (!keys.empty()) notes.push_back(fmt::format("The experiments differ in {}.", join(keys)));
  for (const ResultFile* file : {&before, &after}) {
    if (file->rows() < file->experiment().scenarios)
      notes.push_back(fmt::format("{}: {}", file->path(), result_caveats(*file).front()));
  }
}

}  // namespace

Location scaled_mean(Readings readings, const Metric& metric, double least) {
  for (Reading& reading : readings) {
    if (metric.is_ratio()) reading.value = std::log(std::max(reading.value, least));
  }
  return location_of(readings);
}

Comparison compare_control(const ResultFile& before, const ResultFile& after,
                           const ControlOptions& options) {
  Comparison comparison{"control"};
  const Matching rows = match_scenarios(before, after, comparison.notes);
  note_differences(before, after, comparison.notes);
  const std::vector<Controller>& olds = before.experiment().controllers;
  const std::vector<Controller>& news = after.experiment().controllers;
  const auto metric_of_both = [&](const std::string& name) -> const Metric& {
    ranking_metric(name, before.experiment().metrics);
    return ranking_metric(name, after.experiment().metrics);
  };
  const bool lone = olds.size() == 1 && news.size() == 1;
  for (std::size_t c = 0; c < olds.size(); ++c) {
    const auto found =
        lone ? news.begin() : std::ranges::find(news, olds[c].name, &Controller::name);
    if (found == news.end()) {
      comparison.changes.push_back({.subject = olds[c].name,
                                    .metric = options.metrics[0],
                                    .remark = "missing from the new file"});
      continue;
    }
    const ControllerPair pair(before, c, after, static_cast<std::size_t>(found - news.begin()),
                              rows);
    for (const std::string& name : options.metrics) {
      comparison.changes.push_back(pair.metric_change(metric_of_both(name), options.threshold));
      if (name == options.metrics[0]) comparison.changes.back().widest = 4 * options.threshold;
      pair.add_infinite_change(metric_of_both(name), options.failure_threshold, comparison.changes);
    }
    comparison.changes.push_back(pair.failure_change(options.failure_threshold));
    if (rows.paired)
      pair.list_worst(metric_of_both(options.metrics[0]), options.threshold, comparison.worst);
  }
  for (const Controller& controller : news) {
    if (!lone && std::ranges::count(olds, controller.name, &Controller::name) == 0)
      comparison.notes.push_back(
          fmt::format("'{}' is new, and has nothing to be compared with.", controller.name));
  }
  comparison.notes.emplace_back(
      "Errors and counts are geometric means, and rates plain means, over the finished runs; "
      "failures are a share of all runs. Runs below precision count as finished, repeats count "
      "once, and a change within the integration's error counts as none.");
  comparison.rule();
  return comparison;
}

}  // namespace seekbench
