#include "framework/expression/signal_fit.hpp"

#include <algorithm>
#include <cmath>

#include "framework/expression/apply_rows.hpp"
#include "framework/expression/switch_scan.hpp"
#include "framework/expression/switches.hpp"

namespace seekbench {
namespace {

// The sharpness up to which a fit's samples see all that a function does.
constexpr double kSharpestFit = 40;

}  // namespace

SignalFit::SignalFit(const SignalSet& signals, std::span<const double> scenario, double longest,
                     double shortest)
    : signals_(&signals),
      middle_(signals.tape, scenario),
      enclosure_(signals, scenario),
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

void SignalFit::renew(double start, double horizon) {
  const Interval reach{start, std::min(horizon, start + 1.01 * next_span_)};
  Scan scan{reach.high};
  if (enclosure_.is_needed()) {
    enclosure_.read_branches(start, {});
    scan = scan_for_switch(enclosure_, nullptr, reach, 1e-14 * horizon);
  }
  const double limit = scan.switches || scan.end < reach.high ? scan.end : horizon;
  for (;;) {
    end_ = limit <= start + 1.01 * next_span_ ? limit : start + next_span_;
    smooth_end_ = scan.switches && end_ == limit ? scan.before : end_;
    half_span_ = (end_ - start) / 2;
    center_ = start + half_span_;
    sample();
    const double excess = expand_in_chebyshev();
    if (excess <= 1 && (scan.sharpness <= kSharpestFit || !may_hide_a_peak())) {
      if (end_ < limit && excess < 0.2) next_span_ = std::min(1.3 * next_span_, longest_);
      if (next_span_ < 1e-4 * longest_) next_span_ *= 3;  // recover quickly after a jump
      break;
    }
    if (2 * half_span_ <= 1.1 * shortest_) {
      for (std::size_t signal = 0; signal < coefficients_.size(); ++signal)
        coefficients_[signal] = {middle_[signal]};
      smooth_end_ = start;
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

// On one branch the samples are smooth right up to the segment's end, just past the switch.
SignalFit::Row SignalFit::on_branch(std::size_t step) const {
  const Node& node = signals_->tape.steps()[step];
  const double branch = enclosure_.branch(step);
  Row out = samples_[node.a];
  if (reads_curve(node.op)) {
    const CurveView curve = middle_.curve(node.op, samples_[node.b][0]);
    for (double& value : out) value = curve.on_branch(branch, value);
    return out;
  }
  for (std::size_t j = 0; j < kFitTerms; ++j)
    out[j] = apply_on_branch(node.op, branch, out[j], samples_[node.b][j]);
  return out;
}

void SignalFit::sample() {
  work_ += 2 * kFitTerms;
  const std::vector<Node>& steps = signals_->tape.steps();
  for (const std::size_t i : middle_.live_steps()) {
    const Node& step = steps[i];
    if (step.op == Op::kTime) {
      std::ranges::transform(chebyshev_points(), samples_[i].begin(),
                             [&](double point) { return center_ + half_span_ * point; });
    } else if (is_switch(step.op)) {
      samples_[i] = on_branch(i);
    } else {
      apply_to_rows(step.op, kFitTerms, samples_[step.a].data(), samples_[step.b].data(),
                    samples_[i].data());
    }
  }
  // Off centre, where a pole at a round time is unlikely to be taken for rounding error.
  for (const std::size_t i : middle_.live_steps()) middle_.adopt(i, samples_[i][kFitTerms / 2 - 1]);
  middle_.bound_rounding(register_rounding_);
}

bool SignalFit::may_hide_a_peak() {
  enclosure_.enclose({center_ - half_span_, end_}, nullptr);
  return enclosure_.sharpness() > kSharpestFit;
}

// Returns the largest ratio of a signal's last coefficients to what rounding explains.
double SignalFit::expand_in_chebyshev() {
  double excess = 0;
  for (std::size_t signal = 0; signal < coefficients_.size(); ++signal) {
    const std::size_t output = signals_->tape.outputs()[signal];
    const Row& values = samples_[output];
    const Row& row = coefficients_[signal] = chebyshev_series(values);
    // Undefined throughout, as in the branch of an `if` that is not taken: no shorter span helps.
    if (std::ranges::none_of(values, [](double value) { return std::isfinite(value); })) {
      coefficients_[signal] = {kNaN};
      rounding_[signal] = 1;
      continue;
    }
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
