// The conformance suite: every engine of the full dynamics passes each case. A flat cost leaves the
// dither alone, which gives closed forms.

#include <fmt/format.h>
#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "analysis/report/report_folder.hpp"
#include "tests/support.hpp"

namespace seekbench::testing {
namespace {

void on_each_engine(const std::string& text, const std::function<void(const Experiment&)>& check) {
  for (const char* engine : {"simd", "reference"}) {
    INFO(engine);
    check(Experiment(text, {{"engine", json_quoted(engine)}}));
  }
}

void follows(const std::string& text, const std::function<double(double)>& exact, double size) {
  on_each_engine(text, [&](const Experiment& experiment) {
    for (const Snapshot& now : snapshots(experiment, even_times(experiment, 7))) {
      INFO("t = " << now.time);
      CHECK(near(now.input[0], exact(now.time), 0, 1e-3 * size));
    }
  });
}

TEST_CASE("The cost's slope in time shifts the classical dither") {
  for (const double slope : {0.0, 400.0, -11.0}) {
    const double speed = 30 + 5 * slope;
    const double size = std::sqrt(6.0) / speed;
    follows(
        experiment_text(typed_problem(fmt::format("{} * t", slope), "0", 0)),
        [=](double t) { return size * std::sin(speed * t); }, std::abs(size) / 2);
  }
}

TEST_CASE("With nu = g^2 the growing dithers keep their amplitude") {
  // x = sqrt(alpha omega) (sin(omega eta + k g^2 y) - its start) / (Omega / g^2)
  follows(
      experiment_text(
          typed_problem("3", "0", 0),
          R"({"type": "exponential", "lambda": 0.4, "p": 2, "alpha": 1, "omega": 9, "k": 2})",
          R"("horizon": 5, "start_time": 2)"),
      [](double t) { return (std::sin(9 + 15 * std::exp(0.8 * (t - 2))) - std::sin(24.0)) / 4; },
      0.1);
  follows(
      experiment_text(
          typed_problem("0", "0", 0),
          R"({"type": "asymptotic", "beta": 2, "r": 2, "m": 2, "alpha": 1, "omega": 9, "k": 2})"),
      [](double t) { return std::sin(9 * (std::pow(1 + 2 * t, 2) - 1)) / 12; }, 0.05);
}

TEST_CASE("Metrics match their closed forms") {
  // x = a sin(32 pi t) against x* = 0, over whole cycles.
  const double omega = 16 * kTwoPi;
  const double a = std::sqrt(2 / omega);
  on_each_engine(experiment_text(typed_problem("0", "0", 0),
                                 R"({"type": "classical", "alpha": 2, "omega": "32*pi", "k": 1})",
                                 R"("horizon": 5, "windows": 10, "targets": [1, 0.1])"),
                 [&](const Experiment& experiment) {
                   RunValues run = run_one(experiment);
                   CHECK(outcome_of(run) == Outcome::kFinished);
                   CHECK(near(run["tail_rms_error"][0], a / std::sqrt(2.0), 1e-3));
                   CHECK(near(run["rms_error"][3], a / std::sqrt(2.0), 1e-3));
                   CHECK(near(run["peak_error"][0], a, 3e-3));
                   CHECK(near(run["control_effort"][0], omega * 5, 1e-3));
                   CHECK(near(run["total_cycles"][0], 80, 1e-12));
                   CHECK(near(run["peak_frequency"][0], omega, 1e-12));
                   CHECK(near(run["rate"][0], 0, 0, 1e-3));
                   CHECK(run["time_to_target"][0] == 0);
                   CHECK(std::isinf(run["time_to_target"][1]));  // though the dither ends at zero
                 });
}

TEST_CASE("Rate, order and settling time follow an optimum that closes in") {
  const std::string still = R"({"type": "classical", "alpha": 1e-30, "omega": 1, "k": 1e-9})";
  const std::string rest = R"("horizon": 10, "targets": [0.1, 1e-9])";
  on_each_engine(experiment_text(typed_problem("(x1 - exp(-t/2))^2", "exp(-t/2)", 0), still, rest),
                 [](const Experiment& experiment) {
                   RunValues run = run_one(experiment);
                   CHECK(near(run["rate"][0], 0.5, 1e-6));
                   CHECK(near(run["rate_r2"][0], 1, 1e-9));
                   CHECK(near(run["final_error"][0], std::exp(-5), 1e-6));
                   CHECK(near(run["tail_rms_cost_gap"][0],
                              std::sqrt((std::exp(-16) - std::exp(-20)) / 4), 1e-4));
                   CHECK(near(run["time_to_target"][0], 2 * std::log(10), 1e-3));
                   CHECK(std::isinf(run["time_to_target"][1]));
                 });
  on_each_engine(experiment_text(typed_problem("0", "(1 + t)^-1.5", 0), still, rest),
                 [](const Experiment& experiment) {
                   CHECK(near(run_one(experiment)["order"][0], 1.5, 1e-3));
                 });
}

TEST_CASE("Targets that are crossed in quick succession each get their own time") {
  on_each_engine(experiment_text(typed_problem("(x1 - exp(-t/2))^2", "exp(-t/2)", 0),
                                 R"({"type": "classical", "alpha": 1e-30, "omega": 1, "k": 1e-9})",
                                 R"("horizon": 40, "targets": [0.1, 0.09, 0.085])"),
                 [](const Experiment& experiment) {
                   const std::vector<double> times = run_one(experiment)["time_to_target"];
                   for (std::size_t j = 0; j < times.size(); ++j)
                     CHECK(near(times[j], -2 * std::log(experiment.targets[j]), 2e-3));
                 });
}

TEST_CASE("Maximising -J is minimising J") {
  const double lowest =
      run_one(Experiment(experiment_text(typed_problem("1 + x1^2"))))["final_error"][0];
  on_each_engine(
      experiment_text(
          R"({"cost": "-1 - x1^2", "optimum": [0], "initial": [0.5], "goal": "maximize"})"),
      [&](const Experiment& experiment) {
        CHECK(near(run_one(experiment)["final_error"][0], lowest, 0, 1e-4));
      });
}

TEST_CASE("A run that goes wrong ends in its named outcome") {
  const auto ends = [](Outcome outcome, const std::string& text) {
    on_each_engine(text, [&](const Experiment& experiment) {
      CHECK(name_of(outcome_of(run_one(experiment))) == name_of(outcome));
    });
  };
  ends(Outcome::kNotFinite, experiment_text(typed_problem("x1^2 + 1e-20*sqrt(x1 + 0.01)")));
  ends(Outcome::kOutOfBudget,
       experiment_text(typed_problem("x1^2"), kClassical,
                       R"("horizon": 5, "limits": {"max_evaluations": 500})"));
  // The cost's fall cancels the dither's turning, so the input runs off in a straight line.
  ends(Outcome::kDiverged,
       experiment_text(typed_problem("-6*t"), kClassical, R"("horizon": 1000)"));
  // Doubles near 1e13 are 0.002 apart.
  ends(Outcome::kUnresolved, experiment_text(typed_problem("(x1 - 1e13)^2", "1e13", 1e13 + 1)));
}

TEST_CASE("Asking for sample times changes no result") {
  on_each_engine(experiment_text(typed_problem("(x1 - sin(t))^2", "sin(t)")),
                 [](const Experiment& experiment) {
                   CHECK(snapshots(experiment, even_times(experiment, 333)).back().error ==
                         run_one(experiment)["final_error"][0]);
                 });
}

}  // namespace
}  // namespace seekbench::testing
