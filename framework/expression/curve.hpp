#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "framework/expression/interval.hpp"

namespace seekbench {

// A piecewise polynomial of time, held constant beyond its ends. It is one flat array, so that it
// can also travel behind a scenario's slots.
using Curve = std::vector<double>;

// Each piece has equally many coefficients, in powers of u, which runs from -1 to 1 across it.
Curve make_curve(const std::vector<double>& breaks, const std::vector<double>& coefficients);

// What a curve operation asks for, as its constant second operand.
struct CurveQuery {
  std::size_t curve = 0;
  int order = 0;  // of the derivative

  [[nodiscard]] double code() const { return 32.0 * static_cast<double>(curve) + order; }
  static CurveQuery from(double code) {
    const auto whole = static_cast<std::size_t>(code);
    return {whole / 32, static_cast<int>(whole % 32)};
  }
};

// One derivative of a curve. As a switch, its branch is the number of breaks passed.
class CurveView {
 public:
  CurveView(const double* curve, int order);

  [[nodiscard]] double at(double time) const;
  [[nodiscard]] double branch_at(double time) const;
  [[nodiscard]] Interval cell_of(double branch) const;
  // Continued beyond the branch's cell.
  [[nodiscard]] double on_branch(double branch, double time) const;
  [[nodiscard]] Interval on_branch(double branch, Interval time) const;
  [[nodiscard]] CurveView derivative() const;

 private:
  template <typename Number>
  [[nodiscard]] Number polynomial(double branch, Number time) const;

  std::span<const double> breaks_;
  const double* coefficients_;
  int terms_;
  int order_;
};

// A scenario's own curves, once its slots are filled.
void append_curves(std::vector<double>& scenario, const std::vector<Curve>& curves);
const double* scenario_curve(std::span<const double> scenario, std::size_t curve);

}  // namespace seekbench
