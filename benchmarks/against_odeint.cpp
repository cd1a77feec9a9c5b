// The simd engine beside the loop that a careful user would write with Odeint, on one core.

#include <benchmark/benchmark.h>

#include <array>
#include <boost/numeric/odeint/integrate/integrate_times.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <numeric>

#include "benchmarks/workload.hpp"
#include "framework/campaign/batch.hpp"
#include "framework/support/parallel.hpp"

namespace seekbench::benchmarks {
namespace {

namespace odeint = boost::numeric::odeint;
using State = std::array<double, 2>;

const Workload& paper_workload() {
  static const Workload workload("paper");
  return workload;
}

Path odeint_path(const Case& item, double tolerance) {
  const Workload& workload = paper_workload();
  const auto value = [&](const char* name) {
    return item.values[workload.experiment().space->slot_named(name)];
  };
  const auto law = [lambda = value("lambda"), a1 = value("a1"), w1 = value("w1"), a2 = value("a2"),
                    w2 = value("w2")](const State& x, State& slope, double t) {
    const double phi = std::exp(2 * lambda * t);
    const double nu = std::exp(0.51 * lambda * t);
    const double e1 = x[0] + 1 - a1 * std::sin(w1 * t);
    const double e2 = x[1] - 1 - a2 * std::cos(w2 * t);
    const double y = 0.2 * std::sin(0.5 * t) + e1 * e1 + e2 * e2;
    slope[0] = nu * std::sqrt(0.015 * 10) * std::cos(10 * (phi - 1) + 10 * phi * y);
    slope[1] = nu * std::sqrt(0.02 * 12) * std::cos(12 * (phi - 1) + 11 * phi * y);
  };
  State x{value("initial_1"), value("initial_2")};
  std::vector<double> times = workload.check_times();
  times.insert(times.begin(), 0);
  Path path;
  odeint::integrate_times(
      odeint::make_controlled(tolerance, 0.0, odeint::runge_kutta_dopri5<State>()), law, x, times,
      1e-3, [&](const State& now, double t) {
        if (t > 0) path.emplace_back(now.begin(), now.end());
      });
  return path;
}

std::vector<Path> odeint_paths(double tolerance) {
  std::vector<Path> paths;
  for (const Case& item : paper_workload().sample()) paths.push_back(odeint_path(item, tolerance));
  return paths;
}

// The loosest tolerance, in steps of a factor 1.5, that keeps the error within the target.
double odeint_tolerance_for(double target) {
  double tolerance = 1e-7;
  for (double error = kInfinity; error > target && tolerance > 1e-15;) {
    tolerance /= std::isfinite(error) && error > 8 * target ? 4 : 1.5;
    error = paper_workload().error(odeint_paths(tolerance));
  }
  return tolerance;
}

double simd_error() {
  static const double error =
      paper_workload().error(paper_workload().solve_sample(paper_workload().experiment()));
  return error;
}

void report(benchmark::State& state, double cycles, double error) {
  state.counters["error"] = error;
  state.counters["per_cycle"] = benchmark::Counter(
      cycles, benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert);
}

void time_odeint(benchmark::State& state, double tolerance) {
  std::vector<Path> paths;
  while (state.KeepRunning()) paths = odeint_paths(tolerance);
  report(state, paper_workload().sample_cycles(), paper_workload().error(paths));
}

void odeint_at_equal_error(benchmark::State& state) {
  static const double tolerance = odeint_tolerance_for(simd_error());
  time_odeint(state, tolerance);
}

void odeint_at_the_tolerance(benchmark::State& state) {
  static const double tolerance = odeint_tolerance_for(paper_workload().experiment().tolerance);
  time_odeint(state, tolerance);
}

// With both passes, the audit and every metric.
void simd_campaign(benchmark::State& state) {
  const Workload& workload = paper_workload();
  std::vector<std::uint64_t> indices(workload.experiment().scenarios);
  std::iota(indices.begin(), indices.end(), 0);
  with_threads(1, [&] {
    while (state.KeepRunning()) benchmark::DoNotOptimize(run_batch(workload.experiment(), indices));
  });
  report(state, workload.all_cycles(), simd_error());
}

BENCHMARK(simd_campaign)->Unit(benchmark::kSecond);
BENCHMARK(odeint_at_equal_error)->Unit(benchmark::kSecond);
BENCHMARK(odeint_at_the_tolerance)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace seekbench::benchmarks

BENCHMARK_MAIN();
