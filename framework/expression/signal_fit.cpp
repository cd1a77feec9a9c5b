#include "framework/expression/signal_fit.hpp"

#include <algorithm>
#include <cmath>

namespace seekbench {
namespace {

using Row = SignalFit::Row;

template <Op kOp>
Row apply_to_rows(const Row& a, const Row& b) {
  Row out;
  for (std::size_t j = 0; j < kFitTerms; ++j) out[j] = apply(kOp, a[j], b[j]);
  return out;
}

// The commonest operations get a loop of their own, which the compiler vectorises.
// clang-format off
Row apply_to_rows(Op op, const Row& a, const Row& b, const Evaluator& scalar) {
  switch (op) {
    case Op::kAdd: return apply_to_rows<Op::kAdd>(a, b);
    case Op::kSub: return apply_to_rows<Op::kSub>(a, b);
    case Op::kMul: return apply_to_rows<Op::kMul>(a, b);
    case Op::kDiv: return apply_to_rows<Op::kDiv>(a, b);
    case Op::kMax: return apply_to_rows<Op::kMax>(a, b);
    case Op::kAbs: return apply_to_rows<Op::kAbs>(a, b);
    default: break;
  }
  Row out;
  for (std::size_t j = 0; j < kFitTerms; ++j) {
    const bool repeats = op == Op::kNormal && j > 0 && b[j] == b[j - 1];
    out[j] = repeats ? out[j - 1] : scalar.evaluate(op, a[j], b[j]);
  }
  return out;
}
// clang-format on

bool flattens(Op op) {
  return op == Op::kExp || op == Op::kExpm1 || op == Op::kTanh || op == Op::kCosh || op == Op::kErf;
}

}  // namespace

SignalSet::SignalSet(const Exprs& signals) : tape(signals) {
  for (const Node& step : tape.steps()) {
    if (step.varies != Varies::kWithTime) continue;
    if (flattens(step.op)) flattening_arguments.push_back(step.a);
    if (step.op == Op::kPow) flattening_arguments.push_back(step.b);
  }
}

SignalFit::SignalFit(const SignalSet& signals, std::span<const double> scenario, double longest,
                     double shortest)
    : signals_(&signals),
      middle_(signals.tape, scenario),
      longest_(longest),
      shortest_(shortest),
      next_span_(longest / 2),
      samples_(signals.tape.steps().size()),
      coefficients_(signals.tape.outputs().size()),
      rounding_(coefficients_.size()) {
  for (std::size_t i = 0; i < signals.tape.first_time_step(); ++i) {
    samples_[i].fill(middle_.registers()[i]);
  }
}

void SignalFit::renew(double start, double limit) {
  for (;;) {
    end_ = limit - start < 1.01 * next_span_ ? limit : start + next_span_;
    half_span_ = (end_ - start) / 2;
    center_ = start + half_span_;
    sample();
    const double excess = expand_in_chebyshev();
    if (excess <= 1 && !may_hide_a_pulse()) {
      if (end_ < limit && excess < 0.2) next_span_ = std::min(1.3 * next_span_, longest_);
      if (next_span_ < 1e-4 * longest_) next_span_ *= 3;  // recover quickly after a jump
      break;
    }
    if (2 * half_span_ <= 1.1 * shortest_) {
      for (Row& row : coefficients_) std::fill(row.begin() + 1, row.end(), 0);
      break;
    }
    // A smooth signal's last coefficients fall as span^14.
    const double factor = excess > 1 ? std::max(0.9 * std::pow(excess, -1.0 / 14), 0.25) : 0.5;
    next_span_ = std::max(2 * half_span_ * factor, shortest_);
  }
  for (std::size_t signal = 0; signal < coefficients_.size(); ++signal) {
    coefficients_[signal] = in_powers(coefficients_[signal], rounding_[signal] / 4);
  }
}

void SignalFit::sample() {
  const std::vector<Node>& steps = signals_->tape.steps();
  for (const std::size_t i : middle_.live_steps()) {
    if (steps[i].op != Op::kTime) {
      samples_[i] = apply_to_rows(steps[i].op, samples_[steps[i].a], samples_[steps[i].b], middle_);
      continue;
    }
    for (std::size_t j = 0; j < kFitTerms; ++j) {
      samples_[i][j] = center_ + half_span_ * chebyshev_points()[j];
    }
  }
  // Off centre, where a jump at a round time is unlikely to be taken for rounding error.
  middle_.set_time(center_ + half_span_ / 17 / std::numbers::pi);
  middle_.bound_rounding(register_rounding_);
}

// Either an argument moves little enough for the samples to see all that the function does, or it
// stays far out on the flat part.
bool SignalFit::may_hide_a_pulse() const {
  constexpr double kFlatBeyond = 40;
  return std::ranges::any_of(signals_->flattening_arguments, [&](std::size_t argument) {
    const auto [low, high] = std::ranges::minmax(samples_[argument]);
    const double range = high - low;
    return range > kFlatBeyond && std::isfinite(range) &&
           std::max(low, -high) < kFlatBeyond + range / 2;
  });
}

// Returns the largest ratio of a signal's last coefficients to what rounding explains.
double SignalFit::expand_in_chebyshev() {
  double excess = 0;
  for (std::size_t signal = 0; signal < coefficients_.size(); ++signal) {
    const std::size_t output = signals_->tape.outputs()[signal];
    const Row& values = samples_[output];
    const Row& row = coefficients_[signal] = chebyshev_series(values);
    double size = 0;
    for (const double value : values) size = std::max(size, std::abs(value));

    rounding_[signal] = register_rounding_[output] + kEpsilon * size + 1e-200;
    const double tail =
        (std::abs(row[kFitTerms - 1]) + std::abs(row[kFitTerms - 2])) / rounding_[signal];
    excess = std::max(excess, std::isnan(tail) ? kInfinity : tail / 8);
  }
  return excess;
}

}  // namespace seekbench
