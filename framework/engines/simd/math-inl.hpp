// Functions of whole vectors. Every lane is computed alike, whatever the others hold.
// Highway includes this once for each target, so the guard toggles.
#if defined(SEEKBENCH_SIMD_MATH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SEEKBENCH_SIMD_MATH_INL
#undef SEEKBENCH_SIMD_MATH_INL
#else
#define SEEKBENCH_SIMD_MATH_INL
#endif

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include <array>

#include "framework/support/numbers.hpp"

HWY_BEFORE_NAMESPACE();
namespace seekbench::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Vec = hn::Vec<Tag>;
inline constexpr std::size_t kVectorLanes = hn::MaxLanes(Tag());

HWY_INLINE Vec all(double value) { return hn::Set(Tag(), value); }
HWY_INLINE Vec load(const double* from) { return hn::Load(Tag(), from); }
HWY_INLINE void store(Vec value, double* to) { hn::Store(value, Tag(), to); }

// size sin(2 pi r) for |r| <= 1/4 from an odd polynomial. Its even and odd coefficients make two
// chains of products, which halves the latency.
template <std::size_t kTerms>
HWY_INLINE Vec scaled_quarter_sine(Vec size, Vec r, const std::array<double, kTerms>& c) {
  static_assert(kTerms % 2 == 1);
  const Vec r2 = r * r;
  const Vec r4 = r2 * r2;
  Vec even = all(c[kTerms - 1]);
  Vec odd = all(c[kTerms - 2]);
#pragma GCC unroll 4
  for (std::size_t k = kTerms - 3; k >= 2; k -= 2) {
    even = hn::MulAdd(even, r4, all(c[k]));
    odd = hn::MulAdd(odd, r4, all(c[k - 1]));
  }
  return size * r * hn::MulAdd(odd, r2, hn::MulAdd(even, r4, all(c[0])));
}

// Chebyshev-economised Taylor series. The short one is good to 4e-14, below the rounding of any
// phase past a hundred turns; the long one to the last digit.
inline constexpr std::array<double, 7> kShortSine{
    6.283185307177224, -41.34170223898746,  81.60524903178927, -76.70584111512501,
    42.05796348480433, -15.079289920000344, 3.6550593309034873};
inline constexpr std::array<double, 9> kLongSine{
    6.283185307179586,  -41.34170224039975,  81.60524927607172,
    -76.70585975263434, 42.05869391526577,   -15.094641368684599,
    3.8199227975201033, -0.7176853699001249, 0.10071467531221243};

HWY_INLINE Vec quarter_before_crest(Vec turns) {
  return all(0.25) - hn::Abs(turns - hn::Round(turns));
}

HWY_INLINE Vec cos_turns(Vec turns) {
  return scaled_quarter_sine(all(1), quarter_before_crest(turns), kLongSine);
}

// Folded about a quarter turn, so that small arguments keep their relative accuracy.
HWY_INLINE Vec sin_turns(Vec turns) {
  const Vec r = turns - hn::Round(turns);
  const Vec size = hn::Abs(r);
  const Vec folded = hn::IfThenElse(size > all(0.25), all(0.5) - size, size);
  return scaled_quarter_sine(all(1), hn::CopySign(folded, r), kLongSine);
}

// Highway's functions hold on part of the line only; these cover the rest.
HWY_INLINE Vec exponential(Vec x) {
  const Vec value = hn::Exp(Tag(), hn::Min(hn::Max(x, all(-800)), all(706)));
  return hn::IfThenElse(x <= all(706), value, x + all(kInfinity));
}

HWY_INLINE Vec logarithm(Vec x) {
  const Vec edge = hn::IfThenElse(x == all(0), all(-kInfinity), hn::Sqrt(x));  // NaN or infinity
  return hn::IfThenElse(hn::And(x > all(0), x < all(kInfinity)), hn::Log(Tag(), x), edge);
}

HWY_INLINE Vec hyperbolic_tangent(Vec x) {
  return hn::IfThenElse(hn::IsNaN(x), x, hn::Tanh(Tag(), x));
}

HWY_INLINE Vec hyperbolic_cosine(Vec x) {
  const Vec grown = exponential(hn::Abs(x));
  return all(0.5) * (grown + all(1) / grown);
}

}  // namespace seekbench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
