#include "analysis/statistics/location.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>

namespace seekbench {

Estimate Location::estimate() const {
  if (variance == 0) return {value, value, value};
  if (!std::isfinite(variance)) return {value, -kInfinity, kInfinity};
  const double half_width = student_quantile(0.975, freedom) * std::sqrt(variance);
  return {value, value - half_width, value + half_width};
}

double Location::p() const {
  if (value == 0 || !std::isfinite(value + variance)) return 1;
  return variance == 0 ? 0 : 2 * student_cdf(-std::abs(value) / std::sqrt(variance), freedom);
}

Location trimmed_location(std::vector<double> values, double trim) {
  values = sorted_numbers(std::move(values));
  const auto cut = static_cast<std::size_t>(trim * static_cast<double>(values.size()));
  const std::span<const double> middle = std::span(values).subspan(cut, values.size() - 2 * cut);
  if (middle.size() < 2) return {mean(middle)};
  if (middle.front() == middle.back()) return {middle.front(), 0, 1};

  const double low = middle.front();
  const double high = middle.back();
  for (double& value : values) value = std::clamp(value, low, high);
  const double center = mean(values);
  double squares = 0;
  for (const double value : values) squares += (value - center) * (value - center);
  const auto kept = static_cast<double>(middle.size());
  return {mean(middle), squares / (kept * (kept - 1)), kept - 1};
}

Location operator-(const Location& a, const Location& b) {
  const double variance = a.variance + b.variance;
  if (variance == 0 || !std::isfinite(variance)) return {a.value - b.value, variance, 1};
  return {a.value - b.value, variance,
          1 / (std::pow(a.variance / variance, 2) / a.freedom +
               std::pow(b.variance / variance, 2) / b.freedom)};
}

}  // namespace seekbench
