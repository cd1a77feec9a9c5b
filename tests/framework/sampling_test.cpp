#include <set>

#include "tests/support.hpp"

namespace seekbench::testing {
namespace {

std::vector<double> draws(const std::string& parameters, const std::string& name, std::size_t count,
                          const std::string& sampling = "random", int seed = 0) {
  const Experiment experiment(experiment_text(
      typed_problem("x1^2"), kClassical,
      fmt::format(
          R"("horizon": 1, "scenarios": {}, "sampling": "{}", "seed": {}, "parameters": {{{}}})",
          count, sampling, seed, parameters)));
  std::vector<double> values;
  for (const std::uint64_t i : all_indices(experiment)) {
    values.push_back(value_of(experiment, experiment.space->draw(i), name));
  }
  return values;
}

// The Kolmogorov-Smirnov distance times sqrt(n); chance passes 1.95 once in a thousand.
double misfit(std::vector<double> values, const std::function<double(double)>& cdf) {
  std::ranges::sort(values);
  const auto n = static_cast<double>(values.size());
  double worst = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    worst = std::max(worst, std::abs(cdf(values[i]) - (static_cast<double>(i) + 0.5) / n));
  }
  return worst * std::sqrt(n);
}

constexpr const char* kTwoUniforms = R"("a": {"uniform": [0, 1]}, "b": {"uniform": [0, 1]})";

TEST_CASE("Draws follow their distributions") {
  for (const char* sampling : {"random", "sobol", "latin_hypercube"}) {
    INFO(sampling);
    CHECK(misfit(draws(R"("a": {"uniform": [2, 6]})", "a", 2000, sampling),
                 [](double x) { return (x - 2) / 4; }) < 1.95);
    CHECK(misfit(draws(R"("a": {"loguniform": [1, 100]})", "a", 2000, sampling),
                 [](double x) { return std::log10(x) / 2; }) < 1.95);
    CHECK(misfit(draws(R"("a": {"normal": [1, 2]})", "a", 2000, sampling),
                 [](double x) { return std::erfc((1 - x) / std::sqrt(8.0)) / 2; }) < 1.95);
    const auto sevens =
        std::ranges::count(draws(R"("a": {"choice": [7, 8]})", "a", 2000, sampling), 7);
    CHECK(near(static_cast<double>(sevens), 1000, 0.075));
  }
}

TEST_CASE("A random scenario depends on the seed and its number alone") {
  std::vector<double> longer = draws(kTwoUniforms, "b", 50);
  longer.resize(10);
  CHECK(draws(R"("b": {"uniform": [0, 1]})", "b", 10) == longer);
  for (const double value : draws(kTwoUniforms, "b", 50, "random", 1)) {
    CHECK(std::ranges::count(longer, value) == 0);
  }
}

TEST_CASE("Sobol points fill every square, and Latin hypercube points every stratum") {
  const std::vector<double> a = draws(kTwoUniforms, "a", 64, "sobol");
  const std::vector<double> b = draws(kTwoUniforms, "b", 64, "sobol");
  std::set<std::pair<int, int>> squares;
  for (std::size_t i = 0; i < 64; ++i)
    squares.emplace(static_cast<int>(8 * a[i]), static_cast<int>(8 * b[i]));
  CHECK(squares.size() == 64);

  std::set<int> strata;
  for (const double value : draws(kTwoUniforms, "b", 37, "latin_hypercube"))
    strata.insert(static_cast<int>(37 * value));
  CHECK(strata.size() == 37);
}

TEST_CASE("Grids take every combination equally often") {
  const std::vector<double> codes =
      draws(R"("a": {"grid": [1, 2, 3]}, "b": {"grid": [10, 20]}, "c": "a + b")", "c", 24);
  for (const double code : {11, 12, 13, 21, 22, 23}) CHECK(std::ranges::count(codes, code) == 4);
}

}  // namespace
}  // namespace seekbench::testing
