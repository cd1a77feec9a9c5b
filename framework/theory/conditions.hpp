#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "framework/controllers/controller.hpp"
#include "framework/engines/system.hpp"
#include "framework/theory/assumptions.hpp"

namespace seekbench {

// The numbers are stored in result files and must not change.
enum class TheoremCase : std::uint8_t {
  kNone = 0,
  kAsymptoticConstant = 1,
  kAsymptoticMoving = 2,
  kExponentialConstant = 3,
  kExponentialMoving = 4,
};

inline constexpr std::array<std::string_view, 5> kTheoremCaseNames{
    "none", "asymptotic_constant", "asymptotic_moving", "exponential_constant",
    "exponential_moving"};

// How one run stands to the theorems of arXiv:2402.14178. docs/theory.md derives each formula.
// Decays are rates in s for exponential ES, and orders in 1 + beta s for asymptotic ES.
struct Conditions {
  Assumptions assumptions;
  TheoremCase theorem_case = TheoremCase::kNone;

  double exponent = kNaN;      // p or m
  double exponent_low = kNaN;  // the range ends at 1; a moving optimum leaves this end out
  bool exponent_in_range = false;

  double gain_product = kNaN;  // the least k_i alpha_i
  double threshold_printed = kNaN;
  double threshold_derived = kNaN;
  double margin_printed = kNaN;  // what the threshold bounds, over the threshold
  double margin_derived = kNaN;

  double guaranteed_decay = kNaN;  // when the derived conditions are met
  double predicted_decay = kNaN;

  double min_frequency_ratio = kNaN;  // the least Omega_i / (omega_i eta') along the optimum
  double omega_estimate = kNaN;       // the omega_1 above which that ratio stays positive
  bool frequencies_cross = false;     // two Omega_i meet

  [[nodiscard]] bool meets_printed() const { return applies() && margin_printed > 1; }
  [[nodiscard]] bool meets_derived() const { return applies() && margin_derived > 1; }

 private:
  [[nodiscard]] bool applies() const {
    return theorem_case != TheoremCase::kNone && assumptions.all_hold() && exponent_in_range;
  }
};

Conditions assess_conditions(const Assumptions& assumptions, const Controller& controller,
                             const System& system, std::span<const double> scenario,
                             double horizon);

}  // namespace seekbench
