#include "framework/metrics/settling.hpp"

#include <cmath>
#include <cstddef>
#include <functional>
#include <vector>

#include "tests/support.hpp"

namespace seekbench::testing {
namespace {

using Error = std::function<double(double)>;

struct Judged {
  double last_outside = 0;
  double settled = kNaN;
};

// An error in closed form over a horizon of 100, in as many windows.
Judged judge(const Error& error, double target, double precision_end = kNaN) {
  constexpr std::size_t kSteps = 200;
  Judged found;
  std::vector<double> rms(100, 0);
  for (std::size_t i = 0; i < rms.size() * kSteps; ++i) {
    const double time = (static_cast<double>(i) + 0.5) / kSteps;
    rms[i / kSteps] += error(time) * error(time) / kSteps;
    if (std::abs(error(time)) > target) found.last_outside = time;
  }
  for (double& value : rms) value = std::sqrt(value);
  found.settled = settled_times({&found.last_outside, 1}, {&target, 1}, 100, rms, precision_end)[0];
  return found;
}

bool stays(const Error& error, double target, double precision_end = kNaN) {
  const Judged found = judge(error, target, precision_end);
  REQUIRE(found.last_outside < 99);  // else the case would show nothing
  return found.settled == found.last_outside;
}

TEST_CASE("A decay is evidence of staying, however late it crosses") {
  const Error decay = [](double t) { return std::exp(-t / 10) * std::sin(20 * t); };
  CHECK(stays(decay, std::exp(-9.7)));
  CHECK(stays([](double t) { return 1 / (1 + t); }, 1.0 / 96));
}

TEST_CASE("A decay with swings stays once its next crest would be inside") {
  // Crests near t = 62, 87 and 112, of about exp(-t / 25).
  const Error swinging = [](double t) {
    return std::exp(-t / 25) * (0.6 + 0.4 * std::cos(kTwoPi * (t - 12.5) / 25));
  };
  CHECK(stays(swinging, 0.02));
  REQUIRE(swinging(111) > 0.011);
  CHECK(!stays(swinging, 0.011));
}

TEST_CASE("A quiet stretch at the horizon is no evidence") {
  for (const double period : {13.0, 30.0, 45.0}) {
    const Error beat = [=](double t) {
      return (0.6 - 0.4 * std::cos(kTwoPi * (t - 100) / period)) * std::sin(20 * t);
    };
    CHECK(!stays(beat, 0.95));
    CHECK(!stays(beat, 0.5));
  }
}

TEST_CASE("An early steady cycle has settled, even just inside the target") {
  for (const double omega : {0.5, 3.0, 20.0})
    CHECK(stays([=](double t) { return std::exp(-t / 3) + 0.1 * std::sin(omega * t); }, 0.101));
  CHECK(stays([](double) { return 0.099; }, 0.1));
  CHECK(stays([](double) { return 0; }, 0.1));
}

TEST_CASE("An error that creeps towards the target has not settled") {
  const Error ramp = [](double t) { return t / 1000; };
  CHECK(!stays(ramp, 0.15));
  CHECK(stays(ramp, 1));
}

TEST_CASE("A run below precision stays within every target above its bound") {
  const Error floored = [](double t) { return std::max(std::exp(-t), 2e-13); };
  CHECK(stays(floored, 1e-12, 29));
  const std::vector<double> rms(100, 2e-13);
  CHECK(std::isinf(settled_times(std::vector{31.0}, std::vector{1e-14}, 100, rms, 29)[0]));
}

}  // namespace
}  // namespace seekbench::testing
