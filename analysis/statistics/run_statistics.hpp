#pragma once

#include <functional>
#include <span>
#include <vector>

#include "analysis/data/reading.hpp"
#include "analysis/statistics/intervals.hpp"
#include "analysis/statistics/location.hpp"

// Statistics of runs. A value is taken over all of them, so that each scenario has its weight; an
// interval or a test counts repeats once. Unknown readings are left out.
namespace seekbench {

// The first of each set of repeats.
Readings without_repeats(const Readings& readings);

// A value of all runs with the interval of the distinct ones, widened if uneven repeats put the
// value outside it.
Estimate with_interval(double value, const Estimate& of_distinct);

std::vector<double> values_of(const Readings& readings);

bool any_is(const Readings& readings, Qualifier qualifier);

using Statistic = std::function<Estimate(std::span<const double> sorted)>;

// Of a statistic that never falls when a value rises. It is qualified as a bound if it depends on
// how far beyond their bounds some readings are; they can go down to `least`.
Estimate estimate_of(const Readings& readings, const Statistic& statistic, double least = 0);

Estimate quantile_of(const Readings& readings, double probability);
inline Estimate median_of(const Readings& readings) { return quantile_of(readings, 0.5); }

// Whether the readings' accuracy and bounds leave open which median is the lower.
bool medians_tie(const Readings& a, const Readings& b);

// Of the runs that did not fail.
Estimate mean_of(const Readings& readings, const Statistic& statistic);

// The plain mean of the finite readings, with bounds taken at their value.
Location location_of(const Readings& readings);

// From 1. Bounds tie with each other, and come first; an unknown reading takes the middle. All tie
// if none can be told from another.
std::vector<double> reading_ranks(const Readings& readings);

using Condition = std::function<bool(const Reading&)>;

Estimate share_of(const Readings& readings, const Condition& holds);

}  // namespace seekbench
