// Turns the signals' fits into values at the stages of a stride.
// Highway includes this once for each target, so the guard toggles.
#if defined(SEEKBENCH_SIMD_SIGNALS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SEEKBENCH_SIMD_SIGNALS_INL
#undef SEEKBENCH_SIMD_SIGNALS_INL
#else
#define SEEKBENCH_SIMD_SIGNALS_INL
#endif

#include <span>
#include <utility>

#include "framework/engines/simd/math-inl.hpp"
#include "framework/engines/simd/workspace.hpp"

HWY_BEFORE_NAMESPACE();
namespace seekbench::HWY_NAMESPACE {

template <std::size_t kValue>
using Index = std::integral_constant<std::size_t, kValue>;

// Re-expands one fit about the stride's middle, where a few terms are enough. Dropped terms become
// exact zeros, so it does not matter to a lane how many terms its neighbours keep.
template <std::size_t... kPower>
HWY_INLINE std::size_t localise(Workspace& work, std::size_t signal, std::size_t lane,
                                std::index_sequence<kPower...> /*powers*/) {
  const std::size_t signals = work.local_terms.size();
  std::array<Vec, kFitTerms> c{load(&work.fits[kPower * signals + signal][lane])...};
  const Vec offset = load(&work.fit_offset[lane]);
  const Vec scale = load(&work.fit_scale[lane]);
  Vec negligible = load(&work.rounding[signal][lane]);
  Vec power = all(1);
  std::size_t terms = 1;
  // One round of synthetic division gives the next term.
  const auto next_term = [&](auto j) HWY_ATTR {
    const auto divide = [&](auto k) HWY_ATTR {
      if constexpr (k > j) c[k - 1] = hn::MulAdd(c[k], offset, c[k - 1]);
    };
    (divide(Index<kFitTerms - 1 - kPower>()), ...);
    const Vec term = c[j] * power;
    const auto dropped = hn::Abs(term) <= negligible;
    store(hn::IfThenZeroElse(dropped, term), &work.local_fits[j * signals + signal][lane]);
    terms = hn::AllTrue(Tag(), dropped) ? terms : j + 1;
    power = power * scale;
    if constexpr (j == 1) {
      negligible = hn::MulAdd(hn::Abs(term), load(&work.signal_tolerance[lane]), negligible);
    }
  };
  (next_term(Index<kPower>()), ...);
  return terms;
}

HWY_NOINLINE HWY_FLATTEN inline void localise_signals(Workspace& work, std::size_t width) {
  for (std::size_t signal = 0; signal < work.local_terms.size(); ++signal) {
    std::size_t terms = 1;
    for (std::size_t lane = 0; lane < width; lane += kVectorLanes) {
      terms = std::max(terms, localise(work, signal, lane, std::make_index_sequence<kFitTerms>()));
    }
    work.local_terms[signal] = terms;
  }
}

// Horner's rule on all of a row's vectors at once, which hides its latency.
template <std::size_t... kVector>
HWY_INLINE void evaluate_signal(const LaneRow* first, std::size_t terms, std::size_t spacing, Vec u,
                                LaneRow& out, std::index_sequence<kVector...> /*vectors*/) {
  const LaneRow* term = first + (terms - 1) * spacing;
  std::array<Vec, sizeof...(kVector)> sum{load(&(*term)[kVector * kVectorLanes])...};
  while (term != first) {
    term -= spacing;
    ((sum[kVector] = hn::MulAdd(sum[kVector], u, load(&(*term)[kVector * kVectorLanes]))), ...);
  }
  (store(sum[kVector], &out[kVector * kVectorLanes]), ...);
}

// `place` runs from -1 at the stride's start to 1 at its end.
template <std::size_t kWidth>
HWY_NOINLINE void evaluate_signals(Workspace& work, std::size_t signals, double place) {
  LaneRow* out = &work.registers[work.first_signal];
  const LaneRow* fits = work.local_fits.data();
  const std::span<const std::size_t> terms = work.local_terms;
  for (std::size_t signal = 0; signal < signals; ++signal) {
    evaluate_signal(fits + signal, terms[signal], terms.size(), all(place), out[signal],
                    std::make_index_sequence<kWidth / kVectorLanes>());
  }
}

}  // namespace seekbench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
