#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "framework/expression/tape.hpp"
#include "framework/support/chebyshev.hpp"

namespace seekbench {

// Formulas in time alone. Immutable, so safe to share between threads.
struct SignalSet {
  SignalSet() = default;
  explicit SignalSet(const Exprs& signals);

  Tape tape;
  // Arguments of functions that flatten out, such as tanh: a pulse can hide between two samples.
  std::vector<std::size_t> flattening_arguments;
};

// Polynomials that match one run's signals to rounding error over a segment of time. A segment is
// as long as the fastest signal allows, so it also tells an engine how far it may step blindly.
class SignalFit {
 public:
  using Row = FitRow;

  // `longest` bounds every segment, and `shortest` is where a jump stops being narrowed down.
  SignalFit(const SignalSet& signals, std::span<const double> scenario, double longest,
            double shortest);

  // Fits the next segment, from `start` to `limit` at the latest.
  void renew(double start, double limit);

  [[nodiscard]] double end() const { return end_; }
  [[nodiscard]] double center() const { return center_; }
  [[nodiscard]] double half_span() const { return half_span_; }
  // In powers of (s - center) / half_span.
  [[nodiscard]] const Row& coefficients(std::size_t signal) const { return coefficients_[signal]; }
  [[nodiscard]] double rounding(std::size_t signal) const { return rounding_[signal]; }

 private:
  void sample();
  [[nodiscard]] bool may_hide_a_pulse() const;
  double expand_in_chebyshev();

  const SignalSet* signals_;
  Evaluator middle_;
  double longest_;
  double shortest_;
  double next_span_;
  double end_ = 0;
  double center_ = 0;
  double half_span_ = 0;
  std::vector<Row> samples_;  // by register, at the Chebyshev points
  std::vector<double> register_rounding_;
  std::vector<Row> coefficients_;
  std::vector<double> rounding_;
};

}  // namespace seekbench
