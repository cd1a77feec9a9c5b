#include "framework/support/chebyshev.hpp"
#include <cmath>
#include <numbers>

namespace seekbench {
namespace {

constexpr std::size_t kDegree = kFitTerms - 1;

struct ChebyshevTables {
  FitRow points{};
  std::array<FitRow, kFitTerms> by_sample{};  // a sample's share in each coefficient
  std::array<FitRow, kFitTerms> powers{};     // T_k, in powers of u
};

const ChebyshevTables& chebyshev() {
  static const ChebyshevTables tables = [] {
    ChebyshevTables t;
    const auto weight = [](std::size_t i) { return i == 0 || i == kDegree ? 0.5 : 1.0; };
    const auto cosine = [](std::size_t i) {
      return std::cos(std::numbers::pi * static_cast<double>(i % (2 * kDegree)) / kDegree);
    };
    t.powers[0][0] = t.powers[1][1] = 1;
    for (std::size_t j = 0; j < kFitTerms; ++j) {
      t.points[j] = cosine(j);
      for (std::size_t k = 0; k < kFitTerms; ++k) {
        t.by_sample[j][k] = 2.0 / kDegree * weight(j) * weight(k) * cosine(j * k);
        if (j < 2) continue;
        t.powers[j][k] = (k > 0 ? 2 * t.powers[j - 1][k - 1] : 0) - t.powers[j - 2][k];
      }
    }
    return t;
  }();
  return tables;
}

// The sum of the rows times their weights, last row first. Every form rounds alike.
#if defined(__x86_64__) && defined(__GLIBC__)
[[gnu::target_clones("avx512f", "avx2", "default")]]
#endif
FitRow
weighted_sum(const FitRow* rows, const FitRow& weights, std::size_t count) {
  FitRow sum{};
  for (std::size_t k = count; k-- > 0;) {
#pragma GCC unroll 16
    for (std::size_t j = 0; j < kFitTerms; ++j) sum[j] += weights[k] * rows[k][j];
  }
  return sum;
}

}  // namespace

const FitRow& chebyshev_points() { return chebyshev().points; }

FitRow chebyshev_series(const FitRow& values) {
  FitRow changes = values;
  for (double& change : changes) change -= values[0];  // keeps an offset out of the sums' rounding
  FitRow series = weighted_sum(chebyshev().by_sample.data(), changes, kFitTerms);
  series[0] += values[0];
  return series;
}

FitRow in_powers(const FitRow& series, double negligible) {
  std::size_t terms = kFitTerms;
  while (terms > 1 && std::abs(series[terms - 1]) < negligible) --terms;
  return weighted_sum(chebyshev().powers.data(), series, terms);
}

}  // namespace seekbench
