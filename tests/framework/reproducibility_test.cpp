#include <hwy/targets.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "framework/codegen/module.hpp"
#include "framework/storage/result_file.hpp"
#include "framework/support/parallel.hpp"
#include "tests/support.hpp"

namespace seekbench::testing {
namespace {

Experiment mixed_experiment() {
  return Experiment(experiment_text(
      R"({"family": "pseudo_huber", "kappa2": 3, "trajectory": [{"type": "spline"}, {"type": "steps", "spacing": 2}]})",
      R"({"type": "exponential", "lambda": {"uniform": [0.05, 0.3]}, "p": 0.6, "alpha": 0.05, "omega": 40, "k": 4})",
      R"("horizon": 6, "scenarios": 40, "windows": 10)"));
}

bool same_bits(std::span<const double> a, std::span<const double> b) {
  return a.size() == b.size() && std::memcmp(a.data(), b.data(), a.size_bytes()) == 0;
}

TEST_CASE("Results do not depend on the thread count or on batch neighbours") {
  const Experiment experiment = mixed_experiment();
  Batch serial;
  with_threads(1, [&] { serial = run_batch(experiment, all_indices(experiment)); });
  with_threads(3, [&] {
    CHECK(same_bits(run_batch(experiment, all_indices(experiment)).values, serial.values));
  });
  for (const std::uint64_t index : {0U, 17U, 39U}) {
    CHECK(same_bits(run_batch(experiment, {index}).values,
                    std::span(serial.values).subspan(index * serial.width, serial.width)));
  }
}

TEST_CASE("Every SIMD target of this CPU agrees with the scalar one") {
  const Experiment experiment(
      experiment_text(typed_problem("cosh(x1 - sin(t)) + log(1 + (x1 - sin(t))^2) - cos(tanh(x1 - "
                                    "sin(t))) + max(exp(x1) - 99, sin(x1) - 1, 0)",
                                    "sin(t)")));
  std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  std::ranges::reverse(targets);
  std::set<std::string> tried;
  std::vector<double> scalar;
  std::vector<double> fused;
  for (const std::int64_t target : targets) {
    hwy::SetSupportedTargetsForTest(target);
    const codegen::Machine machine = codegen::this_machine();
    tried.insert(machine.target);
    const std::vector<double> errors = run_one(experiment)["rms_error"];
    if (scalar.empty()) scalar = errors;
    // Parts from these targets may be merged, so they must agree to the bit.
    if (fused.empty() && machine.fuses) fused = errors;
    if (machine.fuses) CHECK(same_bits(errors, fused));
    INFO(machine.target);
    CHECK(std::ranges::equal(errors, scalar, [](double a, double b) { return near(a, b, 1e-7); }));
  }
  hwy::SetSupportedTargetsForTest(0);
  CHECK(tried.size() >= std::min<std::size_t>(targets.size(), 2));
}

TEST_CASE("The audit takes a small sample that the seed decides") {
  std::vector<std::uint64_t> first;
  std::vector<std::uint64_t> second;
  for (std::uint64_t index = 0; index < 1280; ++index) {
    if (is_audited(1, index)) first.push_back(index);
    if (is_audited(2, index)) second.push_back(index);
  }
  CHECK(first.size() == 14);
  CHECK(first != second);
}

}  // namespace
}  // namespace seekbench::testing
