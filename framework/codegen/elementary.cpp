#include "framework/codegen/elementary.hpp"

#include <algorithm>
#include <numbers>

namespace seekbench::codegen {
namespace {

// Each polynomial interpolates its function at the Chebyshev points of its range.
// (exp(r) - 1 - r) / r^2 for |r| <= ln(2) / 2.
constexpr std::array kExpTail{
    0.5000000000000001,     0.16666666666666669,    0.04166666666662413,    0.008333333333330062,
    0.0013888888917213717,  0.00019841269863053618, 2.4801521295954376e-05, 2.7557268459997064e-06,
    2.7620088445409746e-07, 2.510038549551032e-08};
// (log(1 + f) - f) / f^2 for 1 + f from 2^-1/2 to 2^1/2.
constexpr std::array kLogTail{
    -0.49999999999999994, 0.3333333333333186,  -0.2500000000000365,   0.2000000000073276,
    -0.1666666666658193,  0.14285714179289014, -0.12499999892994784,  0.11111118017076488,
    -0.10000012544787762, 0.09090675715160862, -0.08332740123370899,  0.07696569127755222,
    -0.07157185810386904, 0.06628203586242362, -0.060659034582028856, 0.05966902721981284,
    -0.0670715780261015,  0.06266064657674121, -0.02841188980419935};
// (sin(r) / r - 1) / r^2 and (cos(r) - 1) / r^2, in r^2, for |r| <= pi / 4.
constexpr std::array kSineTail{-0.16666666666666666,    0.008333333333330925,
                               -0.00019841269836722418, 2.755731608381636e-06,
                               -2.5051127944014188e-08, 1.5917848524808262e-10};
constexpr std::array kCosineTail{-0.5,
                                 0.04166666666666664,
                                 -0.0013888888888880693,
                                 2.4801587293630193e-05,
                                 -2.7557315544387844e-07,
                                 2.087588326175103e-09,
                                 -1.1367793938832811e-11};
// sqrt(2) cos(pi r) in r^2, for |r| <= 1/2.
constexpr std::array kHalfAngleCosine{
    1.4142135623730923,  -6.978864199637474,   5.739885734828689,     -1.888346713266065,
    0.33280770963373674, -0.03649594751816322, 0.0027264199750186334, -0.00014201032558623875};

// Adding this rounds to a whole number, which the sum's last bits then hold.
constexpr double kRounder = 0x1.8p52;
// The same with the exponent's bias, so that those bits shifted up are 2 to that power.
constexpr double kBiasedRounder = kRounder + 1023;
constexpr int kMantissaBits = 52;
constexpr double kLn2Rest = 2.3190468138462996e-17;
constexpr double kLargestExponential = 709;

Lanes polynomial(Lanes x, std::span<const double> terms, std::size_t first = 0,
                 std::size_t spacing = 1) {
  const Lanes term = x.constant(terms[first]);
  if (first + spacing >= terms.size()) return term;
  return mul_add(polynomial(x, terms, first + spacing, spacing), x, term);
}

// x + x^2 tail(x). The even and the odd terms make two chains, which halves the latency.
Lanes with_tail(Lanes x, std::span<const double> tail) {
  const Lanes x2 = x * x;
  const Lanes even = polynomial(x2, tail, 0, 2);
  return mul_add(mul_add(polynomial(x2, tail, 1, 2), x, even), x2, x);
}

// exp(x) = 2^n (1 + rest).
struct Growth {
  Lanes biased;  // n + kBiasedRounder
  Lanes rest;

  [[nodiscard]] Lanes scale() const { return biased << kMantissaBits; }
  [[nodiscard]] Lanes whole() const { return mul_add(rest, scale(), scale()); }
  [[nodiscard]] Lanes less_one() const { return mul_add(rest, scale(), scale() - 1); }
};

Growth growth_of(Lanes x) {
  const Lanes biased = mul_add(x, std::numbers::log2e, x.constant(kBiasedRounder));
  const Lanes n = biased - kBiasedRounder;
  return {biased, with_tail(mul_add(n, -kLn2Rest, mul_add(n, -std::numbers::ln2, x)), kExpTail)};
}

// x = 2^exponent m, with m from 2^-1/2 to 2^1/2. Unless x is positive and normal, |exponent| >
// 1021.
struct Split {
  Lanes exponent;
  Lanes biased_bits;  // of 2^exponent

  explicit Split(Lanes x) {
    constexpr auto kOne = std::bit_cast<std::uint64_t>(1.0);
    constexpr auto kRootOfHalf = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
    const Lanes biased = make(Code::kAddBits, {x, x.bits(kOne - kRootOfHalf)}) >> kMantissaBits;
    exponent = (biased | x.constant(kRounder)) - kBiasedRounder;
    biased_bits = biased << kMantissaBits;
  }

  [[nodiscard]] Lanes reciprocal_scale() const {
    return make(Code::kSubBits, {exponent.constant(0x1p1023), biased_bits});
  }
  // log(2^exponent (1 + f)), as op(x).
  [[nodiscard]] Lanes logarithm(Lanes f, Op op, Lanes x) const {
    return patched(mul_add(exponent, std::numbers::ln2, with_tail(f, kLogTail)), exponent, 1021, op,
                   x, x);
  }
};

// Three fused steps take up to 2^40 quarter turns off x, and lose no digit of what is left.
Lanes sinusoid(Op op, Lanes x) {
  const Lanes rounded = mul_add(x, 2 * std::numbers::inv_pi, x.constant(kRounder));
  const Lanes n = rounded - kRounder;
  Lanes r = x;
  for (const double part : {std::numbers::pi / 2, 6.123233995736766e-17, -1.4973849048591698e-33})
    r = mul_add(n, -part, r);
  const Lanes r2 = r * r;
  const Lanes odd = mul_add(polynomial(r2, kSineTail), r2 * r, r);
  const Lanes even = mul_add(polynomial(r2, kCosineTail), r2, x.constant(1));
  const Lanes quarters = op == Op::kCos ? rounded + 1 : rounded;
  const Lanes size = make(Code::kIfEqual, {quarters & x.bits(~1ULL), quarters, odd, even});
  return patched(size ^ sign_bit(quarters << 62), x, 0x1p40, op, x, x);
}

}  // namespace

Lanes patched(Lanes usual, Lanes size, double limit, Op op, Lanes a, Lanes b) {
  return usual.builder->make({.code = Code::kPatch, .op = op}, {a, b, usual, (2 / limit) * size});
}

Lanes cosine_of_turns(Lanes turns) {
  const Lanes r = turns - round(turns);
  const Lanes half = polynomial(r * r, kHalfAngleCosine);
  return mul_add(half, half, turns.constant(-1));
}

Lanes sine(Lanes x) { return sinusoid(Op::kSin, x); }
Lanes cosine(Lanes x) { return sinusoid(Op::kCos, x); }

// The scale comes in two factors, which reach overflow and the subnormal numbers. At the lower
// limit both are exactly zero, which spares the CPU a slow underflow.
Lanes exponential(Lanes x) {
  const auto [biased, rest] = growth_of(min(x.constant(710), max(x.constant(-1418.2), x)));
  const Growth half{mul_add(biased - kBiasedRounder, 0.5, x.constant(kBiasedRounder)), rest};
  return half.whole() * ((biased - half.biased + kBiasedRounder) << kMantissaBits);
}

Lanes exponential_less_one(Lanes x) {
  const Lanes bounded = max(x.constant(-40), x);
  return patched(growth_of(bounded).less_one(), bounded, kLargestExponential, Op::kExpm1, x, x);
}

Lanes hyperbolic_sine(Lanes x) {
  const Lanes grown = growth_of(abs(x)).less_one();
  const Lanes size = 0.5 * (grown + grown / (grown + 1));
  return patched(size | sign_bit(x), x, kLargestExponential, Op::kSinh, x, x);
}

Lanes hyperbolic_cosine(Lanes x) {
  const Lanes grown = growth_of(abs(x)).whole();
  return patched(mul_add(grown, 0.5, 0.5 / grown), x, kLargestExponential, Op::kCosh, x, x);
}

Lanes hyperbolic_tangent(Lanes x) {
  const Lanes grown = growth_of(min(x.constant(40), abs(x + x))).less_one();
  return (grown / (grown + 2)) | sign_bit(x);
}

Lanes logarithm(Lanes x) {
  const Split split(x);
  return split.logarithm(mul_add(x, split.reciprocal_scale(), x.constant(-1)), Op::kLog, x);
}

Lanes logarithm_of_one_plus(Lanes x) {
  const Split split(x + 1);
  const Lanes scale = split.reciprocal_scale();
  return split.logarithm(mul_add(x, scale, scale - 1), Op::kLog1p, x);
}

// x^y = 2^(y e) m^y. The whole part of the power of 2 is taken out of the exact product y e.
Lanes small_power(Lanes x, double exponent) {
  const Split split(x);
  const Lanes y = x.constant(exponent);
  const Lanes log_m = with_tail(mul_add(x, split.reciprocal_scale(), x.constant(-1)), kLogTail);
  const Lanes log2_x = mul_add(log_m, std::numbers::log2e, split.exponent);
  const Lanes biased = mul_add(log2_x, y, x.constant(kBiasedRounder));
  const Lanes left = make(Code::kMulSub, {split.exponent, y, biased - kBiasedRounder});
  const Growth growth{biased, with_tail(mul_add(log_m, y, std::numbers::ln2 * left), kExpTail)};
  return patched(growth.whole(), split.exponent, 1015 / std::max(1.0, std::abs(exponent)), Op::kPow,
                 x, y);
}

// Winitzki's first guess, then two steps of the iteration of Fritsch, Shafer and Crowley, each of
// fourth order. The branch point at -1/e is left to the patch, as is a result that is not finite.
Lanes lambert_w(Lanes x) {
  const Lanes log = logarithm_of_one_plus(x);
  Lanes w = log * (1 - logarithm_of_one_plus(log) / (log + 2));
  for (int step = 0; step < 2; ++step) {
    const Lanes z = logarithm(x / w) - w;
    const Lanes q = 2 * (w + 1) * mul_add(z, 2.0 / 3, w + 1);
    w = mul_add(w, z * (q - z) / ((w + 1) * mul_add(z, -2, q)), w);
  }
  const Lanes size = if_less(x, x.constant(-0.25), x.constant(kInfinity), w);
  return patched(w, size, 1000, Op::kLambertW, x, x);
}

}  // namespace seekbench::codegen
