#include "analysis/statistics/sensitivity.hpp"

#include <Eigen/Core>
#include <algorithm>

namespace seekbench {

std::vector<Group> sensitivity_bins(const Column& parameter) {
  return group_values(parameter, std::clamp<std::size_t>(parameter.values.size() / 25, 2, 32));
}

Estimate first_order_index(const std::vector<Group>& bins, std::span<const double> outcome) {
  const auto n = static_cast<double>(outcome.size());
  const auto k = static_cast<double>(bins.size());
  Eigen::ArrayXd total =
      Eigen::Map<const Eigen::ArrayXd>(outcome.data(), static_cast<Eigen::Index>(outcome.size()));
  Eigen::ArrayXd within = total;
  for (const Group& bin : bins) {
    double sum = 0;
    for (const std::size_t row : bin.rows) sum += outcome[row];
    for (const std::size_t row : bin.rows)
      within[static_cast<Eigen::Index>(row)] -= sum / static_cast<double>(bin.rows.size());
  }
  total = (total - mean(outcome)).square() / (n - 1);
  within = within.square() / (n - k);
  if (n < 2 * k || !(total.sum() > 0)) return {};
  const double unexplained = within.sum() / total.sum();
  // Each scenario's influence on the ratio, and the scatter that is left when there is no effect.
  const double variance = ((within - unexplained * total) / total.sum()).square().sum();
  const double half_width = student_quantile(0.975, n - k) * std::sqrt(variance);
  const auto share = [](double value) { return std::clamp(value, 0.0, 1.0); };
  return {share(1 - unexplained), share(1 - unexplained - half_width),
          share(1 - unexplained + half_width)};
}

}  // namespace seekbench
