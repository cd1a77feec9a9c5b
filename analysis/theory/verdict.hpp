#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "analysis/statistics/intervals.hpp"
#include "framework/engines/outcome.hpp"
#include "framework/experiment/experiment.hpp"

// The rule that classes a run. docs/verification.md states it in words.
namespace seekbench {

enum class Verdict : std::uint8_t { kMeetsRate, kSlower, kNeighbourhood, kDiverges, kInconclusive };

inline constexpr std::array<std::string_view, 5> kVerdictNames{
    "meets_rate", "slower", "neighbourhood", "diverges", "inconclusive"};

constexpr std::string_view name_of(Verdict verdict) {
  return kVerdictNames.at(static_cast<std::size_t>(verdict));
}
constexpr bool fails(Verdict verdict) {
  return verdict != Verdict::kMeetsRate && verdict != Verdict::kInconclusive;
}

inline constexpr double kPowerMargin = 0.1;  // powers this near count as the same

struct Judgement {
  Verdict verdict = Verdict::kInconclusive;
  Estimate power;  // the error falls as g^-power; the theorems guarantee 1
  double late_error = kNaN;
};

// From the RMS error in windows of equal length, and log g at their centres.
Judgement judge_decay(std::span<const double> log_growth, std::span<const double> rms);

// For a controller that has a theorem, without its cap.
double log_growth(const Controller& controller, std::span<const double> scenario, double elapsed);

Judgement judge_run(const Controller& controller, std::span<const double> scenario,
                    const Timeline& timeline, Outcome outcome, std::span<const double> rms);

// Throws InputError unless the experiment runs the full dynamics.
void refuse_averaged(const Experiment& experiment);

}  // namespace seekbench
