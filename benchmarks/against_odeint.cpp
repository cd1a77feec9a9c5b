// The simd engine beside Odeint on one core, with the error beside the time.

#include <benchmark/benchmark.h>

#include <fmt/format.h>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <string>
#include <utility>
#include <vector>
#include "benchmarks/odeint_loops.hpp"
#include "benchmarks/suites.hpp"
#include "framework/metrics/batch.hpp"
#include "framework/metrics/metrics.hpp"
#include "framework/support/parallel.hpp"

namespace seekbench::benchmarks {
namespace {

void report(benchmark::State& state, double cycles, double error) {
  state.counters["error"] = error;
  state.counters["per_cycle"] = seconds_per(cycles);
}

void time_odeint(benchmark::State& state, const std::string& name, Stepper stepper,
                 double tolerance) {
  const Workload& workload = Workload::named(name);
  std::vector<Path> paths;
  while (state.KeepRunning()) paths = odeint_paths(name, stepper, tolerance);
  report(state, workload.sample_cycles(paths.size()), workload.error(paths));
}

// With both passes, the audit and every metric.
void time_simd(benchmark::State& state, const std::string& name) {
  const Workload& workload = Workload::named(name);
  std::vector<std::uint64_t> indices(workload.experiment().scenarios);
  std::iota(indices.begin(), indices.end(), 0);
  Batch batch;
  with_threads(1, [&] {
    while (state.KeepRunning()) batch = run_batch(workload.experiment(), indices);
  });

  const RowLayout layout(workload.experiment());
  const std::size_t place = metric_offset(metric_named("evaluations"), workload.experiment());
  double evaluations = 0;
  for (std::size_t row = 0; row < batch.rows(); ++row) {
    for (std::size_t part = 1; part < layout.parts; ++part)
      evaluations += batch.values[row * batch.width + layout.offset(part) + place];
  }
  state.counters["per_evaluation"] = seconds_per(evaluations);
  report(state, workload.all_cycles(), workload.simd_error(workload.experiment().tolerance));
}

void dopri5_at_equal_error(benchmark::State& state) {
  static const double tolerance =
      odeint_tolerance_for("paper", Stepper::kDopri5, Workload::named("paper").simd_error(1e-3));
  time_odeint(state, "paper", Stepper::kDopri5, tolerance);
}

}  // namespace

void register_against_odeint() {
  benchmark::RegisterBenchmark("long/odeint", [](benchmark::State& state) {
    while (state.KeepRunning()) state.counters["final_error"] = odeint_paper_error(80, 1e-8);
  });
  benchmark::RegisterBenchmark("equal_error/paper/dopri5", dopri5_at_equal_error);
  for (const std::string name : kWorkloads) {
    benchmark::RegisterBenchmark(("simd/" + name).c_str(), time_simd, name);
    for (const auto& [stepper, label] :
         {std::pair{Stepper::kDopri5, "dopri5"}, {Stepper::kFehlberg78, "fehlberg78"}}) {
      for (int digits = name == "plant" ? 3 : 6, last = digits + 5; digits <= last; ++digits) {
        benchmark::RegisterBenchmark(fmt::format("odeint/{}/{}/1e-{}", name, label, digits).c_str(),
                                     time_odeint, name, stepper, std::pow(10.0, -digits));
      }
    }
  }
}

}  // namespace seekbench::benchmarks
