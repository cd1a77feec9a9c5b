#pragma once

#include <span>
#include <vector>

namespace seekbench {

// A piecewise polynomial of time, held constant beyond its ends. It is one flat array, so that it
// can also travel behind a scenario's slots.
using Curve = std::vector<double>;

// Each piece has equally many coefficients, in powers of u, which runs from -1 to 1 across it.
Curve make_curve(const std::vector<double>& breaks, const std::vector<double>& coefficients);

// What a curve operation asks for, as its constant second operand.
struct CurveQuery {
  static constexpr int kNextBreak = -1;  // as an order: the first break after the time

  std::size_t curve = 0;
  int order = 0;  // of the derivative

  [[nodiscard]] double code() const { return 32.0 * static_cast<double>(curve) + order + 1; }
  static CurveQuery from(double code) {
    const auto whole = static_cast<std::size_t>(code);
    return {whole / 32, static_cast<int>(whole % 32) - 1};
  }
};

double curve_value(const double* curve, double time, int order);

// A scenario's own curves, once its slots are filled.
void append_curves(std::vector<double>& scenario, const std::vector<Curve>& curves);
const double* scenario_curve(std::span<const double> scenario, std::size_t curve);

}  // namespace seekbench
