#include "analysis/statistics/intervals.hpp"

#include <algorithm>
#include <boost/math/distributions/hypergeometric.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>
#include <numeric>

namespace seekbench {
namespace {

constexpr double kTail = 0.025;
using InDouble = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

// The largest k with P(Binomial(n, p) < k) <= kTail.
std::size_t lower_rank(std::size_t n, double p) {
  std::size_t low = 0;
  for (std::size_t high = n; low < high;) {
    const std::size_t k = (low + high + 1) / 2;
    if (boost::math::ibetac(static_cast<double>(k), static_cast<double>(n - k + 1), p,
                            InDouble()) <= kTail) {
      low = k;
    } else {
      high = k - 1;
    }
  }
  return low;
}

}  // namespace

double quantile(std::span<const double> sorted, double probability) {
  if (sorted.empty()) return kNaN;
  const double place = probability * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  const double share = place - static_cast<double>(below);
  if (share == 0 || std::isinf(sorted[below])) return sorted[below];
  return sorted[below] + share * (sorted[below + 1] - sorted[below]);
}

Estimate quantile_estimate(std::span<const double> sorted, double probability) {
  if (sorted.empty()) return {};
  const std::size_t from_below = lower_rank(sorted.size(), probability);
  const std::size_t from_above = lower_rank(sorted.size(), 1 - probability);
  return {quantile(sorted, probability), from_below > 0 ? sorted[from_below - 1] : -kInfinity,
          from_above > 0 ? sorted[sorted.size() - from_above] : kInfinity};
}

Estimate proportion_estimate(std::size_t successes, std::size_t trials) {
  if (trials == 0) return {kNaN, 0, 1};
  const auto hits = static_cast<double>(successes);
  const auto misses = static_cast<double>(trials - successes);
  return {
      hits / (hits + misses),
      successes == 0 ? 0 : boost::math::ibeta_inv(hits, misses + 1, kTail, InDouble()),
      successes == trials ? 1 : boost::math::ibeta_inv(hits + 1, misses, 1 - kTail, InDouble())};
}

double student_quantile(double probability, double degrees_of_freedom) {
  return boost::math::quantile(
      boost::math::students_t_distribution<double, InDouble>(degrees_of_freedom), probability);
}

double student_cdf(double t, double degrees_of_freedom) {
  return boost::math::cdf(
      boost::math::students_t_distribution<double, InDouble>(degrees_of_freedom), t);
}

double binomial_tail(std::size_t successes, std::size_t trials, double probability) {
  if (successes == 0) return 1;
  return boost::math::ibeta(static_cast<double>(successes),
                            static_cast<double>(trials - successes + 1), probability, InDouble());
}

double fisher_tail(std::size_t successes, std::size_t trials, std::size_t other_successes,
                   std::size_t other_trials) {
  if (successes == 0 || other_successes == other_trials) return 1;  // it could not have fewer
  const auto whole = [](std::size_t count) { return static_cast<unsigned>(count); };
  const boost::math::hypergeometric_distribution<double, InDouble> draws(
      whole(successes + other_successes), whole(trials), whole(trials + other_trials));
  return boost::math::cdf(boost::math::complement(draws, whole(successes - 1)));
}

double normal_cdf(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

std::vector<double> sorted_numbers(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  if (!std::ranges::is_sorted(values)) std::ranges::sort(values);
  return values;
}

double mean(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

}  // namespace seekbench
