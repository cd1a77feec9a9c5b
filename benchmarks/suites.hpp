#pragma once

#include <benchmark/benchmark.h>

#include <array>

namespace seekbench::benchmarks {

inline constexpr std::array kWorkloads{"paper", "demo", "dimension8", "functions", "plant"};

void register_against_odeint();
void register_tracking();
void register_kernels();

// For a counter: an iteration's time over the count of what it did.
inline benchmark::Counter seconds_per(double count) {
  return {count, benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

}  // namespace seekbench::benchmarks
