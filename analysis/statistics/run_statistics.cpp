#include "analysis/statistics/run_statistics.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/statistics/rank_tests.hpp"

namespace seekbench {
namespace {

// With every reading that has this qualifier moved to `end`.
std::vector<double> sorted_with(const Readings& readings, Qualifier bound, double end) {
  std::vector<double> values;
  values.reserve(readings.size());
  for (const Reading& reading : readings)
    values.push_back(reading.qualifier == bound ? end : reading.value);
  return sorted_numbers(std::move(values));
}

// The median if every reading were as low (side -1) or as high (side 1) as it can be.
double extreme_median(const Readings& readings, double side) {
  std::vector<double> values;
  values.reserve(readings.size());
  for (const Reading& reading : readings) {
    const bool vanishes = side < 0 && reading.qualifier == Qualifier::kBelow;
    values.push_back(vanishes ? 0 : reading.value + side * reading.accuracy / 2);
  }
  return quantile(sorted_numbers(std::move(values)), 0.5);
}

}  // namespace

Estimate with_interval(double value, const Estimate& of_distinct) {
  return {value, std::min(of_distinct.low, value), std::max(of_distinct.high, value)};
}

bool any_is(const Readings& readings, Qualifier qualifier) {
  return std::ranges::find(readings, qualifier, &Reading::qualifier) != readings.end();
}

Readings without_repeats(const Readings& readings) {
  Readings distinct;
  distinct.reserve(readings.size());
  std::vector<bool> seen;
  for (const Reading& reading : readings) {
    if (reading.original >= seen.size()) seen.resize(2 * reading.original + 1);
    if (!seen[reading.original]) distinct.push_back(reading);
    seen[reading.original] = true;
  }
  return distinct;
}

std::vector<double> values_of(const Readings& readings) {
  std::vector<double> values;
  values.reserve(readings.size());
  for (const Reading& reading : readings) values.push_back(reading.value);
  return values;
}

Estimate estimate_of(const Readings& readings, const Statistic& statistic, double least) {
  constexpr double kVisibleShare = 1e-6;
  const Readings distinct = without_repeats(readings);
  const auto with = [&](Qualifier bound, double end) {
    const Estimate all = statistic(sorted_with(readings, bound, end));
    if (distinct.size() == readings.size()) return all;
    return with_interval(all.value, statistic(sorted_with(distinct, bound, end)));
  };
  Estimate found = with(Qualifier::kInfinite, kInfinity);
  const auto moves = [&](const Estimate& other) {
    return std::abs(other.value - found.value) > kVisibleShare * std::abs(found.value);
  };
  if (any_is(readings, Qualifier::kBelow)) {
    const Estimate lowest = with(Qualifier::kBelow, least);
    found.low = std::fmin(found.low, lowest.low);
    if (moves(lowest)) found.qualifier = Qualifier::kBelow;
  }
  if (any_is(readings, Qualifier::kAbove)) {
    const Estimate highest = with(Qualifier::kAbove, kInfinity);
    found.high = std::fmax(found.high, highest.high);
    if (moves(highest)) found.qualifier = Qualifier::kAbove;
  }
  // It is the failures' doing only if it would be infinite without the readings that truly are.
  if (found.value == kInfinity && any_is(readings, Qualifier::kInfinite) &&
      with(Qualifier::kInfinite, 0).value < kInfinity)
    found.qualifier = Qualifier::kInfinite;
  return found;
}

Estimate quantile_of(const Readings& readings, double probability) {
  return estimate_of(readings, [&](auto sorted) { return quantile_estimate(sorted, probability); });
}

bool medians_tie(const Readings& a, const Readings& b) {
  return extreme_median(a, -1) <= extreme_median(b, 1) &&
         extreme_median(b, -1) <= extreme_median(a, 1);
}

Estimate mean_of(const Readings& readings, const Statistic& statistic) {
  Readings kept = readings;
  std::erase_if(kept, [](const Reading& reading) { return reading.failed(); });
  return estimate_of(kept, statistic);
}

Location location_of(const Readings& readings) {
  Readings finite = readings;
  std::erase_if(finite, [](const Reading& reading) { return !std::isfinite(reading.value); });
  Location location = trimmed_location(values_of(without_repeats(finite)));
  location.value = trimmed_location(values_of(finite)).value;
  return location;
}

std::vector<double> reading_ranks(const Readings& readings) {
  const double middle = quantile(sorted_with(readings, Qualifier::kBelow, 0), 0.5);
  std::vector<double> values;
  bool any_differs = false;
  for (const Reading& reading : readings) {
    const double value = reading.qualifier == Qualifier::kBelow ? 0 : reading.value;
    values.push_back(std::isnan(value) ? middle : value);
    any_differs = any_differs || std::abs(value - middle) > reading.accuracy;
  }
  if (!any_differs) std::ranges::fill(values, 0);
  return ranks(values);
}

Estimate share_of(const Readings& readings, const Condition& holds) {
  const auto share = [&](const Readings& runs) {
    return proportion_estimate(static_cast<std::size_t>(std::ranges::count_if(runs, holds)),
                               runs.size());
  };
  return with_interval(share(readings).value, share(without_repeats(readings)));
}

}  // namespace seekbench
