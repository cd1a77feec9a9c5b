// Turns the signals' fits into values at the stages of a stride.
// Highway includes this once for each target, so the guard toggles.
#if defined(SEEKBENCH_SIMD_SIGNALS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SEEKBENCH_SIMD_SIGNALS_INL
#undef SEEKBENCH_SIMD_SIGNALS_INL
#else
#define SEEKBENCH_SIMD_SIGNALS_INL
#endif

#include "framework/engines/simd/math-inl.hpp"
#include "framework/engines/simd/workspace.hpp"

HWY_BEFORE_NAMESPACE();
namespace seekbench::HWY_NAMESPACE {

// Re-expands one fit about the stride's middle, where a few terms are enough. Dropped terms become
// exact zeros, so it does not matter to a lane how many terms its neighbours keep.
HWY_INLINE std::size_t localise(Workspace& work, std::size_t signal, std::size_t lane) {
  std::array<Vec, kFitTerms> c;
  for (std::size_t k = 0; k < kFitTerms; ++k) c[k] = load(&work.fits[signal * kFitTerms + k][lane]);
  const Vec offset = load(&work.fit_offset[lane]);
  const Vec scale = load(&work.fit_scale[lane]);
  const Vec negligible = load(&work.negligible[signal][lane]);
  Vec power = all(1);
  std::size_t terms = 1;
#pragma GCC unroll 16
  for (std::size_t j = 0; j < kFitTerms; ++j) {
#pragma GCC unroll 16
    for (std::size_t k = kFitTerms - 1; k > j; --k) c[k - 1] = hn::MulAdd(c[k], offset, c[k - 1]);
    const Vec term = c[j] * power;
    const auto dropped = hn::Abs(term) <= negligible;
    store(hn::IfThenZeroElse(dropped, term), &work.local_fits[signal * kFitTerms + j][lane]);
    terms = hn::AllTrue(Tag(), dropped) ? terms : j + 1;
    power = power * scale;
  }
  return terms;
}

HWY_NOINLINE inline void localise_signals(Workspace& work, std::size_t width) {
  for (std::size_t signal = 0; signal < work.local_terms.size(); ++signal) {
    std::size_t terms = 1;
    for (std::size_t lane = 0; lane < width; lane += kVectorLanes) {
      terms = std::max(terms, localise(work, signal, lane));
    }
    work.local_terms[signal] = terms;
  }
}

// `place` runs from -1 at the stride's start to 1 at its end.
template <std::size_t kWidth>
HWY_NOINLINE void evaluate_signals(Workspace& work, std::size_t signals, double place) {
  constexpr std::size_t kVectors = kWidth / kVectorLanes;
  const Vec u = all(place);
  LaneRow* out = &work.registers[work.state.size()];
  for (std::size_t signal = 0; signal < signals; ++signal) {
    const LaneRow* first = &work.local_fits[signal * kFitTerms];
    const LaneRow* term = first + work.local_terms[signal] - 1;
    std::array<Vec, kVectors> sum;
#pragma GCC unroll 8
    for (std::size_t v = 0; v < kVectors; ++v) sum[v] = load(&(*term)[v * kVectorLanes]);
    while (term != first) {
      --term;
#pragma GCC unroll 8
      for (std::size_t v = 0; v < kVectors; ++v) {
        sum[v] = hn::MulAdd(sum[v], u, load(&(*term)[v * kVectorLanes]));
      }
    }
#pragma GCC unroll 8
    for (std::size_t v = 0; v < kVectors; ++v) store(sum[v], &out[signal][v * kVectorLanes]);
  }
}

}  // namespace seekbench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
