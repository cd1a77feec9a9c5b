#include "framework/expression/apply_rows.hpp"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "framework/expression/apply_rows.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

// sleef.h declares only the instruction set that a whole file is compiled for.
#undef SEEKBENCH_SLEEF
#if HWY_ARCH_X86_64 && HWY_TARGET <= HWY_AVX3
#define SEEKBENCH_SLEEF(name) Sleef_finz_##name##d8_u10avx512f
#elif HWY_ARCH_X86_64 && HWY_TARGET == HWY_AVX2
#define SEEKBENCH_SLEEF(name) Sleef_finz_##name##d4_u10avx2
#elif HWY_ARCH_ARM_A64 && HWY_TARGET != HWY_EMU128 && HWY_TARGET != HWY_SCALAR
#define SEEKBENCH_SLEEF(name) Sleef_finz_##name##d2_u10advsimd
#endif

HWY_BEFORE_NAMESPACE();
namespace seekbench::HWY_NAMESPACE {

#ifdef SEEKBENCH_SLEEF
namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::ScalableTag<double>;
using Raw = decltype(hn::Vec<Tag>().raw);

using Vec = hn::Vec<Tag>;

extern "C" {
Raw SEEKBENCH_SLEEF(pow)(Raw, Raw), SEEKBENCH_SLEEF(atan2)(Raw, Raw), SEEKBENCH_SLEEF(cbrt)(Raw),
    SEEKBENCH_SLEEF(exp)(Raw), SEEKBENCH_SLEEF(expm1)(Raw), SEEKBENCH_SLEEF(log)(Raw),
    SEEKBENCH_SLEEF(log1p)(Raw), SEEKBENCH_SLEEF(erf)(Raw), SEEKBENCH_SLEEF(sin)(Raw),
    SEEKBENCH_SLEEF(cos)(Raw), SEEKBENCH_SLEEF(asin)(Raw), SEEKBENCH_SLEEF(acos)(Raw),
    SEEKBENCH_SLEEF(atan)(Raw), SEEKBENCH_SLEEF(tanh)(Raw), SEEKBENCH_SLEEF(asinh)(Raw),
    SEEKBENCH_SLEEF(acosh)(Raw), SEEKBENCH_SLEEF(atanh)(Raw);
}

// Returns whether the operation has a vector form here.
// clang-format off
HWY_INLINE bool apply_to_vectors(Op op, Vec a, Vec b, Vec& out) {
  switch (op) {
    case Op::kAdd: out = a + b; break;
    case Op::kSub: out = a - b; break;
    case Op::kMul: out = a * b; break;
    case Op::kDiv: out = a / b; break;
    case Op::kNeg: out = hn::Neg(a); break;
    case Op::kSqrt: out = hn::Sqrt(a); break;
    case Op::kPow:  // C takes NaN^0 and 1^NaN for 1
      out.raw = SEEKBENCH_SLEEF(pow)(a.raw, b.raw);
      out = hn::IfThenElse(hn::Or(hn::IsNaN(a), hn::IsNaN(b)), a + b, out);
      break;
    case Op::kAtan2: out.raw = SEEKBENCH_SLEEF(atan2)(a.raw, b.raw); break;
    case Op::kCbrt: out.raw = SEEKBENCH_SLEEF(cbrt)(a.raw); break;
    case Op::kExp: out.raw = SEEKBENCH_SLEEF(exp)(a.raw); break;
    case Op::kExpm1: out.raw = SEEKBENCH_SLEEF(expm1)(a.raw); break;
    case Op::kLog: out.raw = SEEKBENCH_SLEEF(log)(a.raw); break;
    case Op::kLog1p: out.raw = SEEKBENCH_SLEEF(log1p)(a.raw); break;
    case Op::kErf: out.raw = SEEKBENCH_SLEEF(erf)(a.raw); break;
    case Op::kSin: out.raw = SEEKBENCH_SLEEF(sin)(a.raw); break;
    case Op::kCos: out.raw = SEEKBENCH_SLEEF(cos)(a.raw); break;
    case Op::kAsin: out.raw = SEEKBENCH_SLEEF(asin)(a.raw); break;
    case Op::kAcos: out.raw = SEEKBENCH_SLEEF(acos)(a.raw); break;
    case Op::kAtan: out.raw = SEEKBENCH_SLEEF(atan)(a.raw); break;
    case Op::kTanh: out.raw = SEEKBENCH_SLEEF(tanh)(a.raw); break;
    case Op::kAsinh: out.raw = SEEKBENCH_SLEEF(asinh)(a.raw); break;
    case Op::kAcosh: out.raw = SEEKBENCH_SLEEF(acosh)(a.raw); break;
    case Op::kAtanh: out.raw = SEEKBENCH_SLEEF(atanh)(a.raw); break;
    default: return false;
  }
  return true;
}
// clang-format on
#endif

void apply_to_rows_here(Op op, std::size_t count, const double* a, const double* b, double* out) {
  std::size_t i = 0;
#ifdef SEEKBENCH_SLEEF
  // Some of SLEEF's functions square their argument, and overflow.
  constexpr double kLargest = 1e150;
  const bool has_limit = op == Op::kAsinh || op == Op::kAcosh || op == Op::kLog1p;
  constexpr std::size_t kLanes = hn::MaxLanes(Tag());
  if (count < kLanes) {
    std::array<std::array<double, kLanes>, 3> rows{};
    std::copy_n(a, count, rows[0].data());
    std::copy_n(b, count, rows[1].data());
    apply_to_rows_here(op, kLanes, rows[0].data(), rows[1].data(), rows[2].data());
    std::copy_n(rows[2].data(), count, out);
    return;
  }
  for (Vec result; i < count; i += kLanes) {
    if (!apply_to_vectors(op, hn::LoadU(Tag(), a + i), hn::LoadU(Tag(), b + i), result)) break;
    hn::StoreU(result, Tag(), out + i);
  }
  for (std::size_t k = 0; has_limit && k < i; ++k) {
    if (std::abs(a[k]) > kLargest) out[k] = apply(op, a[k], b[k]);
  }
#endif
  for (; i < count; ++i) {
    const bool repeats = op == Op::kNormal && i > 0 && a[i] == a[i - 1] && b[i] == b[i - 1];
    out[i] = repeats ? out[i - 1] : apply(op, a[i], b[i]);
  }
}

}  // namespace seekbench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace seekbench {

HWY_EXPORT(apply_to_rows_here);

void apply_to_rows(Op op, std::size_t count, const double* a, const double* b, double* out) {
  HWY_DYNAMIC_DISPATCH(apply_to_rows_here)(op, count, a, b, out);
}

}  // namespace seekbench
#endif
