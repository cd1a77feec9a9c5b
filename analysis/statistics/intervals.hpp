#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "analysis/data/reading.hpp"
#include "framework/support/numbers.hpp"

namespace seekbench {

// A figure with its 95% confidence interval.
struct Estimate {
  double value = kNaN;
  double low = kNaN;
  double high = kNaN;
  Qualifier qualifier = Qualifier::kNone;  // of the value
};

// Linear between order statistics, as NumPy's default. Infinite values are allowed.
double quantile(std::span<const double> sorted, double probability);

// Between two order statistics, so it holds for any distribution and covers at least 95%. An end
// is infinite where the sample is too small to give it: below six values, for the median.
Estimate quantile_estimate(std::span<const double> sorted, double probability);

// Clopper and Pearson's exact interval.
Estimate proportion_estimate(std::size_t successes, std::size_t trials);

double student_quantile(double probability, double degrees_of_freedom);
double student_cdf(double t, double degrees_of_freedom);
double normal_cdf(double z);

// The chance of at least so many successes.
double binomial_tail(std::size_t successes, std::size_t trials, double probability);

// Fisher's exact test, one-sided: the chance that the first of two samples has at least so many of
// all the successes.
double fisher_tail(std::size_t successes, std::size_t trials, std::size_t other_successes,
                   std::size_t other_trials);

// Rising, without the NaNs.
std::vector<double> sorted_numbers(std::vector<double> values);

double mean(std::span<const double> values);

}  // namespace seekbench
