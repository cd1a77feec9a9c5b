// The kernel's own cosine with nothing around it: the floor under its time.
#include <benchmark/benchmark.h>

#include "benchmarks/suites.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "benchmarks/cosines.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <array>
#include <cstddef>

#include "framework/engines/simd/math-inl.hpp"
#include "framework/sampling/scenario_space.hpp"

HWY_BEFORE_NAMESPACE();
namespace seekbench::HWY_NAMESPACE {

void take_cosines(const double* turns, double* out, std::size_t count) {
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; i += kVectorLanes)
    store(scaled_quarter_sine(all(1), quarter_before_crest(load(turns + i)), kShortSine), out + i);
}

}  // namespace seekbench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace seekbench {

HWY_EXPORT(take_cosines);

void benchmarks::register_cosines() {
  benchmark::RegisterBenchmark("limit/cosines", [](benchmark::State& state) {
    alignas(64) std::array<double, 1024> turns{};
    alignas(64) std::array<double, 1024> out{};
    turns.fill(0.3);
    while (state.KeepRunning()) {
      HWY_DYNAMIC_DISPATCH(take_cosines)(turns.data(), out.data(), turns.size());
      benchmark::DoNotOptimize(out);
    }
    state.counters["per_cosine"] = seconds_per(turns.size());
  });
}

}  // namespace seekbench
#endif
