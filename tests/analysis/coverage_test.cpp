#include "analysis/statistics/bootstrap.hpp"
#include "analysis/statistics/pairs.hpp"
#include "analysis/statistics/run_statistics.hpp"
#include "analysis/statistics/sensitivity.hpp"
#include "framework/support/random.hpp"
#include "tests/support.hpp"

namespace seekbench::testing {
namespace {

std::vector<double> normals(std::uint64_t trial, std::size_t count, const char* name = "a") {
  const RandomStream stream(1, name);
  std::vector<double> values;
  for (std::size_t i = 0; i < count; ++i)
    values.push_back(normal_quantile(stream.uniform(trial, i)));
  return values;
}

std::vector<double> lognormals(std::uint64_t trial, std::size_t count, const char* name = "a") {
  std::vector<double> values = normals(trial, count, name);
  for (double& value : values) value = std::exp(0.5 * value);
  return values;
}

// Each value as so many runs that repeat each other.
Readings as_runs(const std::vector<double>& values, std::size_t copies = 1) {
  Readings runs;
  for (std::size_t i = 0; i < values.size() * copies; ++i)
    runs.push_back({.value = values[i / copies], .original = i / copies});
  return runs;
}

// Within three standard errors of 95%. An exact interval may cover more, since counts are whole.
void expect_coverage(double truth, std::size_t trials, bool exact,
                     const std::function<Estimate(std::uint64_t)>& estimate) {
  double covered = 0;
  for (std::uint64_t trial = 0; trial < trials; ++trial) {
    const Estimate found = estimate(trial);
    covered += found.low <= truth && truth <= found.high ? 1.0 / static_cast<double>(trials) : 0;
  }
  const double slack = 3 * std::sqrt(0.05 * 0.95 / static_cast<double>(trials));
  CHECK(covered > 0.95 - slack);
  CHECK(covered < 0.95 + slack + (exact ? 0.02 : 0));
}

TEST_CASE("Intervals of quantiles and shares cover 95%") {
  expect_coverage(1, 2000, true, [](auto k) {
    return quantile_estimate(sorted_numbers(lognormals(k, 200)), 0.5);
  });
  expect_coverage(normal_quantile(0.95), 2000, true,
                  [](auto k) { return quantile_estimate(sorted_numbers(normals(k, 400)), 0.95); });
  expect_coverage(normal_cdf(-1), 2000, true, [](auto k) {
    const auto below = std::ranges::count_if(normals(k, 200), [](double z) { return z < -1; });
    return proportion_estimate(static_cast<std::size_t>(below), 200);
  });
}

TEST_CASE("Bootstrap intervals cover 95%") {
  expect_coverage(std::exp(0.125), 400, false, [](auto k) {
    return bootstrap_means(sorted_numbers(lognormals(k, 40)), k).mean;
  });
  expect_coverage(0, 400, false, [](auto k) {
    return bootstrap_means(sorted_numbers(normals(k, 40)), k).interquartile_mean;
  });
}

TEST_CASE("Paired intervals cover 95%, and the test rejects 5% of true nulls") {
  const auto paired = [](std::uint64_t k) {
    return compare_pairs(as_runs(lognormals(k, 120)), as_runs(lognormals(k, 120, "b")));
  };
  expect_coverage(1, 2000, true, [&](auto k) { return paired(k).ratio; });
  expect_coverage(0.5, 2000, true, [&](auto k) { return paired(k).improvement; });
  expect_coverage(0.05, 2000, false, [&](auto k) { return Estimate{0, 0, paired(k).p}; });
}

TEST_CASE("Repeats of a run do not shrink its intervals or its p") {
  expect_coverage(1, 1000, true, [](auto k) { return median_of(as_runs(lognormals(k, 100), 4)); });
  expect_coverage(0.05, 1000, false, [](auto k) {
    const Readings a = as_runs(lognormals(k, 60), 4);
    return Estimate{0, 0, compare_pairs(a, as_runs(lognormals(k, 60, "b"), 4)).p};
  });
}

TEST_CASE("Among many equal controllers, at most 5% of reports find a difference") {
  constexpr std::size_t kTrials = 1000;
  for (const std::size_t count : {9, 20}) {
    std::size_t false_reports = 0;
    for (std::uint64_t trial = 0; trial < kTrials; ++trial) {
      std::vector<Readings> controllers;
      for (std::size_t c = 0; c < count; ++c)
        controllers.push_back(as_runs(lognormals(trial * count + c, 60)));
      const auto differs = [](const Pairing& pair) { return pair.result.p < 0.05; };
      if (std::ranges::any_of(compare_controllers(controllers, metric_named("final_error")),
                              differs))
        ++false_reports;
    }
    CAPTURE(count, false_reports);
    CHECK(false_reports <= kTrials / 20);
    CHECK(false_reports >= kTrials / 200);  // a test that never rejects would pass too
  }
}

TEST_CASE("A sensitivity index covers the closed form of a linear model") {
  // y = level + noise, with five equally likely levels of variance 2 and noise of variance 4.
  expect_coverage(1.0 / 3, 1000, false, [](auto k) {
    std::vector<double> outcome = normals(k, 1000);
    std::vector<double> level;
    for (double& value : outcome) {
      level.push_back(std::floor(5 * RandomStream(1, "level").uniform(k, level.size())));
      value = 2 * value + level.back();
    }
    return first_order_index(sensitivity_bins(level), outcome);
  });
}

}  // namespace
}  // namespace seekbench::testing
