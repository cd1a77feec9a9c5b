#include "analysis/theory/verdict.hpp"

#include "analysis/theory/boundary.hpp"
#include "tests/support.hpp"

namespace seekbench::testing {
namespace {

// An error given as a function of u = log g, over 100 windows.
Judgement judged(const std::function<double(double)>& error, double span = 4) {
  std::vector<double> clock;
  std::vector<double> rms;
  for (int w = 0; w < 100; ++w) {
    clock.push_back(span * (w + 0.5) / 100);
    rms.push_back(error(clock.back()));
  }
  return judge_decay(clock, rms);
}

TEST_CASE("Known decays get their class, at any scale and under a swinging envelope") {
  const std::map<double, Verdict> classes{{1.6, Verdict::kMeetsRate},
                                          {0.5, Verdict::kSlower},
                                          {0.0, Verdict::kNeighbourhood},
                                          {-0.6, Verdict::kDiverges}};
  for (const auto& [power, verdict] : classes) {
    for (const double scale : {1e-12, 1.0, 1e9}) {
      for (const double swing : {0.0, 0.6}) {
        const Judgement found = judged([=, p = power](double u) {
          return scale * std::exp(-p * u) * (1 + swing * std::sin(37 * u));
        });
        INFO(power << " " << swing);
        CHECK(name_of(found.verdict) == name_of(verdict));
        CHECK((found.power.low - 1e-6 <= power && power <= found.power.high + 1e-6));
      }
    }
  }
  CHECK(judged([](double u) { return std::exp(-u); }).verdict == Verdict::kMeetsRate);
}

TEST_CASE("A short horizon, a lost number and a transient under way are inconclusive") {
  CHECK(judged([](double u) { return std::exp(-2 * u); }, 0.6).verdict == Verdict::kInconclusive);
  CHECK(judged([](double u) { return u > 3 ? kNaN : 1; }).verdict == Verdict::kInconclusive);
  // A plateau that gives way to a fast decay, and a fast decay that gives way to a floor.
  for (const double knee : {2.5, 3.0, 3.5, 4.0}) {
    INFO(knee);
    CHECK_FALSE(fails(
        judged([=](double u) { return 1 / std::hypot(1, std::exp(1.3 * (u - knee))); }).verdict));
    CHECK(judged([=](double u) { return std::exp(-1.3 * u) + std::exp(-1.3 * knee); }).verdict !=
          Verdict::kMeetsRate);
  }
}

TEST_CASE("A transient that has ended is seen through") {
  CHECK(judged([](double u) {
          return std::exp(-1.2 * u) + 1e4 * std::exp(-std::exp(u));
        }).verdict == Verdict::kMeetsRate);
}

TEST_CASE("Rate intervals keep their cover when windows are correlated") {
  const RandomStream stream(1, "test");
  int covered = 0;
  int misjudged = 0;
  for (std::uint64_t trial = 0; trial < 1000; ++trial) {
    double noise = 0;
    std::uint64_t step = 0;
    const Judgement found = judged([&](double u) {
      noise = 0.6 * noise + 0.1 * normal_quantile(stream.uniform(trial, step++));
      return std::exp(noise - u);
    });
    covered += found.power.low <= 1 && 1 <= found.power.high ? 1 : 0;
    const double frequency = 3 + 30 * stream.uniform(trial, 200);
    const double phase = kTwoPi * stream.uniform(trial, 201);
    misjudged += fails(judged([=](double u) {
                         return std::exp(-1.1 * u) * (1 + 0.5 * std::sin(frequency * u + phase));
                       }).verdict)
                     ? 1
                     : 0;
  }
  CHECK(covered >= 900);
  CHECK(misjudged <= 25);
}

BoundarySearch searched(const std::function<Verdict(double)>& verdict_at) {
  BoundarySearch search(1, 100);
  for (std::vector<double> probes = search.next_probes(); !probes.empty();
       probes = search.next_probes()) {
    for (const double value : probes) search.record(value, verdict_at(value));
  }
  return search;
}

TEST_CASE("The search brackets a flip, and notices a second one") {
  using enum Verdict;
  const BoundarySearch sharp = searched([](double x) { return x > 17 ? kMeetsRate : kDiverges; });
  CHECK(sharp.finding() == "flips");
  CHECK((sharp.bracket().low <= 17 && sharp.bracket().high > 17 && sharp.bracket().passes_above));
  CHECK(sharp.bracket().high / sharp.bracket().low < 1.02);
  const BoundarySearch vague = searched([](double x) {
    return x < 5 ? kMeetsRate : x < 9 ? kInconclusive : kSlower;
  });
  CHECK((near(vague.bracket().low, 5, 0.02) && near(vague.bracket().high, 9, 0.02) &&
         !vague.bracket().passes_above));
  CHECK(searched([](double x) { return x > 3 && x < 30 ? kMeetsRate : kSlower; }).finding() ==
        "not_monotone");
  CHECK(searched([](double x) { return x > 3 ? kMeetsRate : kInconclusive; }).finding() ==
        "turns_inconclusive");
  CHECK(searched([](double) { return kSlower; }).finding() == "never_meets");
}

}  // namespace
}  // namespace seekbench::testing
