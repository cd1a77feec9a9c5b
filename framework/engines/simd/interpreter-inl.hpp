// Runs a Program's instructions over rows.
// Highway includes this once for each target, so the guard toggles.
#if defined(SEEKBENCH_SIMD_INTERPRETER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SEEKBENCH_SIMD_INTERPRETER_INL
#undef SEEKBENCH_SIMD_INTERPRETER_INL
#else
#define SEEKBENCH_SIMD_INTERPRETER_INL
#endif

#include <span>

#include "framework/engines/simd/math-inl.hpp"
#include "framework/engines/simd/program.hpp"

HWY_BEFORE_NAMESPACE();
namespace seekbench::HWY_NAMESPACE {

// out = f(a, b, c). Loads of operands that f ignores are optimised away.
template <std::size_t kWidth, typename Function>
HWY_INLINE void map_rows(double* rows, const Instruction& instruction, Function f) {
  double* out = rows + instruction.out;
  const double* a = rows + instruction.in[0];
  const double* b = rows + instruction.in[1];
  const double* c = rows + instruction.in[2];
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kWidth; i += kVectorLanes) {
    store(f(load(a + i), load(b + i), load(c + i)), out + i);
  }
}

// In two sweeps: one long chain a vector would leave the CPU waiting on its latency.
template <std::size_t kWidth>
HWY_INLINE void run_dither(double* rows, const Instruction& instruction) {
  const auto [a, b, c, d, e, f] = instruction.in;
  double* out = rows + instruction.out;
  alignas(64) std::array<double, kWidth> angle;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kWidth; i += kVectorLanes) {
    const double* at = rows + i;
    const Vec turns = hn::MulAdd(load(at + a), load(at + b), load(at + c) * load(at + d));
    store(quarter_before_crest(turns), &angle[i]);
  }
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kWidth; i += kVectorLanes) {
    const Vec size = load(rows + e + i) * load(rows + f + i);
    store(scaled_quarter_sine(size, load(&angle[i]), kShortSine), out + i);
  }
}

HWY_INLINE Vec gated(hn::Mask<Tag> open, Vec test, Vec value) {
  return hn::IfThenElse(open, value, hn::IfThenElseZero(hn::IsNaN(test), test));
}

// clang-format off
HWY_INLINE Vec apply_function(Op op, Vec a, Vec b) {
  switch (op) {
    case Op::kMin: return hn::IfThenElse(hn::Or(a < b, hn::IsNaN(a)), a, b);
    case Op::kMax: return hn::IfThenElse(hn::Or(a > b, hn::IsNaN(a)), a, b);
    case Op::kNeg: return hn::Neg(a);
    case Op::kAbs: return hn::Abs(a);
    case Op::kOrElse: return hn::IfThenElse(hn::IsNaN(a), b, a);
    case Op::kSin: return sin_turns(a * all(1 / kTwoPi));
    case Op::kCos: return cos_turns(a * all(1 / kTwoPi));
    case Op::kExp: return exponential(a);
    case Op::kLog: return logarithm(a);
    case Op::kTanh: return hyperbolic_tangent(a);
    case Op::kCosh: return hyperbolic_cosine(a);
    default: break;
  }
  // The rarer functions go to the C library, a lane at a time.
  alignas(64) std::array<double, kVectorLanes> left;
  alignas(64) std::array<double, kVectorLanes> right;
  store(a, left.data());
  store(b, right.data());
  for (std::size_t i = 0; i < kVectorLanes; ++i) left[i] = apply(op, left[i], right[i]);
  return load(left.data());
}
// clang-format on

HWY_NOINLINE inline void run_function(double* rows, const Instruction& instruction,
                                      std::size_t width) {
  for (std::size_t i = 0; i < width; i += kVectorLanes) {
    store(apply_function(instruction.op, load(rows + instruction.in[0] + i),
                         load(rows + instruction.in[1] + i)),
          rows + instruction.out + i);
  }
}

// clang-format off
template <std::size_t kWidth>
HWY_INLINE void run_plain(double* rows, const Instruction& in) {
  switch (in.op) {
    case Op::kAdd: return map_rows<kWidth>(rows, in, [](Vec a, Vec b, Vec) HWY_ATTR { return a + b; });
    case Op::kSub: return map_rows<kWidth>(rows, in, [](Vec a, Vec b, Vec) HWY_ATTR { return a - b; });
    case Op::kMul: return map_rows<kWidth>(rows, in, [](Vec a, Vec b, Vec) HWY_ATTR { return a * b; });
    case Op::kDiv: return map_rows<kWidth>(rows, in, [](Vec a, Vec b, Vec) HWY_ATTR { return a / b; });
    case Op::kSqrt: return map_rows<kWidth>(rows, in, [](Vec a, Vec, Vec) HWY_ATTR { return hn::Sqrt(a); });
    case Op::kCosTurns: return map_rows<kWidth>(rows, in, [](Vec a, Vec, Vec) HWY_ATTR { return cos_turns(a); });
    case Op::kIfPositive: return map_rows<kWidth>(rows, in, [](Vec a, Vec b, Vec) HWY_ATTR { return gated(a > all(0), a, b); });
    case Op::kUnlessPositive: return map_rows<kWidth>(rows, in, [](Vec a, Vec b, Vec) HWY_ATTR { return gated(a <= all(0), a, b); });
    default: return run_function(rows, in, kWidth);
  }
}
// clang-format on

template <std::size_t kWidth>
HWY_INLINE void run_instruction(double* rows, const Instruction& in) {
  switch (in.form) {
    case Form::kPlain:
      return run_plain<kWidth>(rows, in);
    case Form::kMulAdd:
      return map_rows<kWidth>(rows, in,
                              [](Vec a, Vec b, Vec c) HWY_ATTR { return hn::MulAdd(a, b, c); });
    case Form::kMulSub:
      return map_rows<kWidth>(rows, in,
                              [](Vec a, Vec b, Vec c) HWY_ATTR { return hn::MulSub(a, b, c); });
    case Form::kNegMulAdd:
      return map_rows<kWidth>(rows, in,
                              [](Vec a, Vec b, Vec c) HWY_ATTR { return hn::NegMulAdd(a, b, c); });
    case Form::kSquaredGap:
      return map_rows<kWidth>(rows, in,
                              [](Vec a, Vec b, Vec) HWY_ATTR { return (a - b) * (a - b); });
    case Form::kSquaredGapAdd:
      return map_rows<kWidth>(
          rows, in, [](Vec a, Vec b, Vec c) HWY_ATTR { return hn::MulAdd(a - b, a - b, c); });
    case Form::kDither:
      return run_dither<kWidth>(rows, in);
  }
}

template <std::size_t kWidth>
HWY_NOINLINE void run_code(double* rows, std::span<const Instruction> code) {
  for (const Instruction& instruction : code) run_instruction<kWidth>(rows, instruction);
}

}  // namespace seekbench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
