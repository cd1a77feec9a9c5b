// The kernel alone, beside the time that its arithmetic would take at the CPU's peak rate.

#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <string>

#include "benchmarks/suites.hpp"
#include "benchmarks/workload.hpp"
#include "framework/codegen/builder.hpp"
#include "framework/engines/simd/kernel.hpp"

namespace seekbench::benchmarks {
namespace {

double seconds_of(const std::function<void()>& action) {
  const auto start = std::chrono::steady_clock::now();
  action();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// The machine's other tenants come and go, so the least of many tries is taken.
double least_seconds_of(const std::function<void()>& action) {
  double least = kInfinity;
  for (int k = 0; k < 400; ++k) least = std::min(least, seconds_of(action));
  return least;
}

// Of one lane's multiply-add, in twelve chains that stay in registers.
double peak_seconds(const codegen::Machine& machine) {
  constexpr std::size_t kChains = 12;
  constexpr std::size_t kLength = 50;
  constexpr std::size_t kCalls = 100;
  codegen::Builder block(machine.fuses);
  const codegen::Lanes factor = block.load({0, kChains});
  std::array<codegen::Lanes, kChains> sums;
  for (std::size_t i = 0; i < kChains; ++i) sums[i] = block.load(codegen::Place{0} + i);
  for (std::size_t k = 0; k < kLength; ++k) {
    for (codegen::Lanes& sum : sums) sum = mul_add(sum, factor, factor);
  }
  for (std::size_t i = 0; i < kChains; ++i) block.store(sums[i], codegen::Place{0} + i);
  const codegen::Block code = block.finish(machine.vector_lanes);
  const codegen::Module module = codegen::prepare({&code, 1}, machine.vector_lanes, machine);
  AlignedDoubles rows;
  AlignedDoubles scratch;
  rows.reserve((kChains + 1) * machine.vector_lanes);
  scratch.reserve(module.scratch);
  const double seconds = least_seconds_of([&] {
    for (std::size_t k = 0; k < kCalls; ++k) module.routines[0]({rows.data()}, scratch.data());
  });
  return seconds / static_cast<double>(kChains * kLength * kCalls * machine.vector_lanes);
}

// On made-up rows, whose signals need five terms, as they usually do.
double seconds_per_evaluation(const Program& program, const KernelPlan& plan) {
  const Kernel kernel(program, plan, plan.lanes);
  Workspace work(program, plan.lanes);
  const auto fill = [&](std::size_t row, double value) {
    std::fill_n(work.row(row), work.lanes, value);
  };
  for (std::size_t row = 0; row < work.layout.rows(); ++row) fill(row, 0.3);
  fill(work.layout.step, 1e-9);
  fill(work.layout.fit_scale, 0.002);
  fill(work.layout.signal_tolerance, 2e-8);
  for (std::size_t j = 0; j < program.signals; ++j)
    fill(work.layout.signal(j) + kFitRounding, 1e-16);
  return least_seconds_of([&] { kernel.run_stride(work); }) /
         static_cast<double>(plan.lanes * (program.steps * dop853::kStages + 1));
}

void time_kernel(benchmark::State& state, const std::string& name) {
  const Experiment experiment = read_workload(name);
  const Program& program = experiment.systems.back().program;
  const KernelPlan plan(program);
  KernelPlan fallback = plan;
  fallback.machine.compiles = false;
  fallback.lanes = codegen::kMostLanes;
  while (state.KeepRunning()) {
    state.counters["per_evaluation"] = seconds_per_evaluation(program, plan);
    state.counters["at_peak_rate"] = operations_per_stage(program) * peak_seconds(plan.machine);
    state.counters["interpreted"] = seconds_per_evaluation(program, fallback);
    state.counters["compiling"] = seconds_of([&] {
      for (std::size_t lanes = plan.lanes; lanes > 0; lanes -= plan.machine.vector_lanes)
        benchmark::DoNotOptimize(Kernel(program, plan, lanes));
    });
  }
}

}  // namespace

void register_kernels() {
  for (const std::string name : kWorkloads)
    benchmark::RegisterBenchmark(("kernel/" + name).c_str(), time_kernel, name)->Iterations(1);
}

}  // namespace seekbench::benchmarks
