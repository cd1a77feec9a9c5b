#include <benchmark/benchmark.h>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <string>
#include <vector>
#include "benchmarks/odeint_loops.hpp"
#include "benchmarks/suites.hpp"
#include "benchmarks/workload.hpp"
#include "framework/runner/campaign.hpp"
#include "framework/runner/dispatcher.hpp"
#include "framework/storage/provenance.hpp"
#include "framework/storage/staged_file.hpp"
#include "framework/support/cpu_limits.hpp"
#include "framework/support/parallel.hpp"
// Short timings to keep by commit, beside a baseline that no change to the product touches.
namespace seekbench::benchmarks {
namespace {

void time_baseline(benchmark::State& state) {
  while (state.KeepRunning()) benchmark::DoNotOptimize(odeint_paper_error(30, 1e-9));
}

// SEEKBENCH_SLOWDOWN=20 plants 20% more work in tracking/simd, to try the gate.
void time_engine(benchmark::State& state, const std::string& engine, int horizon,
                 std::size_t scenarios) {
  const Experiment experiment = read_workload(
      "paper", {{"engine", json_quoted(engine)}, {"horizon", std::to_string(horizon)}});
  std::vector<std::uint64_t> indices(scenarios);
  std::iota(indices.begin(), indices.end(), 0);
  const std::size_t rounds =
      engine == "simd" ? 5 + environment_count("SEEKBENCH_SLOWDOWN") / 20 : 1;
  with_threads(1, [&] {
    while (state.KeepRunning()) {
      for (std::size_t round = 0; round < rounds; ++round)
        benchmark::DoNotOptimize(run_batch(experiment, indices));
    }
  });
}

// Rank 0's part in one batch of the demo: it picks the tasks, checks the piece, and saves it.
void time_handing_out(benchmark::State& state) {
  constexpr std::size_t kScenarios = 128;
  const Experiment experiment = read_workload("demo", {{"scenarios", "1000000"}});
  const RowLayout layout(experiment);
  const ScratchFolder folder;
  Journal journal(folder.path(), experiment, {experiment.json, numerics(), {}},
                  [](double /*work*/) {});
  Dispatcher dispatcher(experiment, estimate_work(experiment), journal, 1000);
  Piece piece;
  for (std::size_t scenario = 0; scenario < kScenarios; ++scenario) {
    for (std::size_t part = 0; part < layout.parts; ++part)
      append_record(piece.records, scenario, part, std::vector<double>(layout.width(part), 1));
  }
  const std::string message = piece_bytes(piece, 0);
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(dispatcher.next_tasks(1));
    dispatcher.deliver(parse_piece(message, 0).value_or(Piece{}), 0);
  }
  state.counters["bytes"] = static_cast<double>(message.size());
}

}  // namespace

void register_tracking() {
  benchmark::RegisterBenchmark("baseline", time_baseline);
  benchmark::RegisterBenchmark("tracking/simd", time_engine, "simd", 20, 8);
  benchmark::RegisterBenchmark("tracking/reference", time_engine, "reference", 20, 1);
  benchmark::RegisterBenchmark("tracking/averaged", time_engine, "averaged", 60, 1);
  benchmark::RegisterBenchmark("cluster/batch", time_handing_out)->Iterations(100)->UseRealTime();
}

}  // namespace seekbench::benchmarks
