#pragma once

#include <benchmark/benchmark.h>

namespace seekbench::benchmarks {

void register_against_odeint();
void register_tracking();
void register_cosines();

// For a counter: an iteration's time over the count of what it did.
inline benchmark::Counter seconds_per(double count) {
  return {count, benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

}  // namespace seekbench::benchmarks
