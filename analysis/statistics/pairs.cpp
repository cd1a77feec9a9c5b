#include "analysis/statistics/pairs.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "analysis/statistics/rank_tests.hpp"
#include "analysis/statistics/run_statistics.hpp"

namespace seekbench {
namespace {

// Of the larger over the smaller, so that equal ratios tie exactly, whichever way they point.
double log_ratio(double a, double b) { return a > b ? std::log(a / b) : -std::log(b / a); }

Reading change_between(const Reading& a, const Reading& b, bool as_ratio) {
  if (a.failed() && b.failed()) return {0};
  if (a.failed() || b.failed()) return {a.failed() ? a.value : -b.value};
  if (std::isnan(a.value) || std::isnan(b.value)) return {};
  const Reading& higher = a.value > b.value ? a : b;
  const Reading& lower = a.value > b.value ? b : a;
  if (a.value == b.value || higher.qualifier == Qualifier::kBelow ||
      higher.value - lower.value <= std::max(a.accuracy, b.accuracy))
    return {0};
  Reading change{as_ratio ? log_ratio(a.value, b.value) : a.value - b.value};
  if (std::isinf(change.value)) {
    if (change.value > 0) change.qualifier = Qualifier::kInfinite;
  } else if (lower.qualifier == Qualifier::kBelow) {
    change.qualifier = change.value < 0 ? Qualifier::kBelow : Qualifier::kAbove;
  }
  return change;
}

Estimate chance_below_zero(const Readings& changes) {
  const auto wins = static_cast<std::size_t>(
      std::ranges::count_if(changes, [](const Reading& change) { return change.value < 0; }));
  const auto ties = static_cast<std::size_t>(std::ranges::count(changes, 0, &Reading::value));
  const Estimate fewest = proportion_estimate(wins + ties / 2, changes.size());
  const Estimate most = proportion_estimate(wins + (ties + 1) / 2, changes.size());
  return {(fewest.value + most.value) / 2, fewest.low, most.high};
}

}  // namespace

Readings paired_changes(const Readings& a, const Readings& b, bool as_ratio) {
  Readings changes;
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> first_with;
  for (std::size_t i = 0; i < a.size(); ++i) {
    changes.push_back(change_between(a[i], b[i], as_ratio));
    changes[i].original = first_with.try_emplace({a[i].original, b[i].original}, i).first->second;
  }
  return changes;
}

PairedComparison compare_pairs(const Readings& a, const Readings& b, bool as_ratio) {
  Readings changes = paired_changes(a, b, as_ratio);
  std::erase_if(changes, [](const Reading& change) { return std::isnan(change.value); });
  const Readings distinct = without_repeats(changes);
  Estimate middle = estimate_of(
      changes, [](auto sorted) { return quantile_estimate(sorted, 0.5); }, -kInfinity);
  if (as_ratio)
    middle = {std::exp(middle.value), std::exp(middle.low), std::exp(middle.high),
              middle.qualifier};
  // Runs that tie because of a bound have no ratio to speak of.
  std::size_t hidden = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Reading& higher = a[i].value > b[i].value ? a[i] : b[i];
    if (higher.qualifier == Qualifier::kBelow) ++hidden;
  }
  if (2 * hidden >= changes.size()) middle = {};
  const auto is_tie = [](const Reading& change) { return change.value == 0; };
  return {middle, with_interval(chance_below_zero(changes).value, chance_below_zero(distinct)),
          signed_rank_p(values_of(distinct)),
          !changes.empty() && std::ranges::all_of(changes, is_tie)};
}

std::vector<std::size_t> order_of_medians(const std::vector<Readings>& controllers, Worse worse) {
  std::vector<std::pair<bool, double>> keys;
  keys.reserve(controllers.size());
  for (const Readings& own : controllers) {
    const double median = quantile(sorted_numbers(values_of(own)), 0.5);
    const double key = std::isnan(median) ? 0 : worse == Worse::kLower ? -median : median;
    // Not to be known is still better than to fail.
    keys.emplace_back(std::isnan(median) || key == kInfinity, key);
  }
  std::vector<std::size_t> order(controllers.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t c) { return keys[c]; });
  return order;
}

std::vector<Pairing> compare_controllers(const std::vector<Readings>& controllers,
                                         const Metric& metric) {
  const Worse worse = metric.worse;
  constexpr std::size_t kMostInAllPairs = 8;
  const std::size_t count = controllers.size();
  const std::vector<std::size_t> order = order_of_medians(controllers, worse);
  std::vector<Pairing> pairs;
  std::vector<double> p;
  for (std::size_t i = 0; i < (count > kMostInAllPairs ? 1 : count); ++i) {
    for (std::size_t j = i + 1; j < count; ++j) {
      Pairing pair{order[i], order[j], {}};
      pair.result = compare_pairs(controllers[pair.a], controllers[pair.b], metric.is_ratio());
      Estimate& chance = pair.result.improvement;
      if (worse == Worse::kLower) chance = {1 - chance.value, 1 - chance.high, 1 - chance.low};
      pairs.push_back(pair);
      p.push_back(pair.result.p);
    }
  }
  p.resize(count * (count - 1) / 2, 1);  // the pairs that were not tested
  p = holm(p);
  for (std::size_t i = 0; i < pairs.size(); ++i) pairs[i].result.p = p[i];
  return pairs;
}

}  // namespace seekbench
