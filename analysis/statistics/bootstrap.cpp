#include "analysis/statistics/bootstrap.hpp"

#include <algorithm>
#include <random>

#include "framework/support/parallel.hpp"
#include "framework/support/random.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kResamples = 2000;

double standard_error(std::span<const double> values, double center) {
  double sum = 0;
  for (const double value : values) sum += (value - center) * (value - center);
  const auto n = static_cast<double>(values.size());
  return std::sqrt(sum / (n - 1) / n);
}

// Drawn as counts, so it comes out sorted in linear time.
std::vector<double> resample(std::span<const double> sorted, std::uint64_t key) {
  std::mt19937_64 generator(key);  // the standard fixes its output, unlike a distribution's
  const std::uint64_t n = sorted.size();
  std::vector<std::uint32_t> starts(n + 1);
  for (std::uint64_t i = 0; i < n; ++i)
    ++starts[static_cast<std::size_t>(to_unit(generator()) * static_cast<double>(n))];
  std::vector<double> values(n + 4);
  std::size_t filled = 0;
  for (std::size_t i = 0; i < n; ++i) {
    // Four at a time whatever the count, which spares a branch that no CPU can predict.
    std::fill_n(&values[filled], 4, sorted[i]);
    if (starts[i] > 4) std::fill_n(&values[filled], starts[i], sorted[i]);
    filled += starts[i];
  }
  values.resize(n);
  return values;
}

}  // namespace

double interquartile_mean(std::span<const double> sorted) {
  const std::size_t cut = sorted.size() / 4;
  return mean(sorted.subspan(cut, sorted.size() - 2 * cut));
}

Means bootstrap_means(std::span<const double> sorted, std::uint64_t seed) {
  const double center = mean(sorted);
  Means means{{center, -kInfinity, kInfinity}, {interquartile_mean(sorted), -kInfinity, kInfinity}};
  if (sorted.size() < 6) return means;
  const RandomStream keys(seed, "bootstrap");
  std::vector<double> pivots(kResamples);
  std::vector<double> trimmed(kResamples);
  parallel_for(kResamples, [&](std::size_t b) {
    const std::vector<double> values = resample(sorted, keys.bits(b));
    const double own = mean(values);
    pivots[b] = own == center ? 0 : (own - center) / standard_error(values, own);
    trimmed[b] = interquartile_mean(values);
  });
  pivots = sorted_numbers(pivots);
  trimmed = sorted_numbers(trimmed);
  const double error = standard_error(sorted, center);
  if (std::isfinite(center))
    means.mean = {center, center - quantile(pivots, 0.975) * error,
                  center - quantile(pivots, 0.025) * error};
  means.interquartile_mean.low = quantile(trimmed, 0.025);
  means.interquartile_mean.high = quantile(trimmed, 0.975);
  return means;
}

}  // namespace seekbench
