#include "analysis/statistics/rank_tests.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "analysis/statistics/intervals.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kMostExact = 50;

std::vector<std::size_t> rising_order(std::span<const double> values) {
  std::vector<std::size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return values[i]; });
  return order;
}

// The chance that a random subset of the ranks sums to `sum` or less. Doubled ranks are whole.
double exact_tail(const std::vector<double>& rank, double sum) {
  std::vector<double> chance(static_cast<std::size_t>(2 * sum) + 1, 0);
  chance[0] = 1;
  for (const double r : rank) {
    const auto step = static_cast<std::size_t>(2 * r);
    for (std::size_t s = chance.size(); s-- > 0;)
      chance[s] = (chance[s] + (s >= step ? chance[s - step] : 0)) / 2;
  }
  return std::accumulate(chance.begin(), chance.end(), 0.0);
}

}  // namespace

std::vector<double> ranks(std::span<const double> values) {
  const std::vector<std::size_t> order = rising_order(values);
  std::vector<double> rank(values.size());
  for (std::size_t first = 0, end = 0; first < order.size(); first = end) {
    for (end = first + 1; end < order.size() && values[order[end]] == values[order[first]];) ++end;
    for (std::size_t i = first; i < end; ++i)
      rank[order[i]] = static_cast<double>(first + end + 1) / 2;
  }
  return rank;
}

double signed_rank_p(std::span<const double> differences) {
  std::vector<double> sizes;
  for (const double d : differences) {
    if (d != 0) sizes.push_back(std::abs(d));
  }
  const std::vector<double> rank = ranks(sizes);
  std::array<double, 2> sums{};
  double variance = 0;
  auto r = rank.begin();
  for (const double d : differences) {
    if (d == 0) continue;
    sums[d > 0 ? 1 : 0] += *r;
    variance += *r * *r;
    ++r;
  }
  if (rank.size() <= kMostExact)
    return std::min(1.0, 2 * exact_tail(rank, std::min(sums[0], sums[1])));
  return 2 * normal_cdf(-std::abs(sums[1] - sums[0]) / std::sqrt(variance));
}

std::vector<double> holm(std::span<const double> p) {
  std::vector<double> adjusted(p.size());
  double floor = 0;
  std::size_t left = p.size();
  for (const std::size_t i : rising_order(p)) {
    adjusted[i] = floor = std::clamp(static_cast<double>(left--) * p[i], floor, 1.0);
  }
  return adjusted;
}

}  // namespace seekbench
