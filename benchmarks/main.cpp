#include <benchmark/benchmark.h>

#include "benchmarks/suites.hpp"
#include "benchmarks/workload.hpp"

// "--describe WORKLOAD" prints what the Python peers need; all else is Google Benchmark's.

#include <fmt/format.h>
#include <string_view>

int main(int argc, char** argv) try {
  using namespace seekbench::benchmarks;
  if (argc == 3 && std::string_view(argv[1]) == "--describe") {
    fmt::print("{}", Workload::named(argv[2]).description());
    return 0;
  }
  register_against_odeint();
  register_tracking();
  register_kernels();
  benchmark::SetDefaultTimeUnit(benchmark::kMillisecond);
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::RunSpecifiedBenchmarks();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
