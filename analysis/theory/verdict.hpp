#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include "analysis/statistics/intervals.hpp"
#include "framework/engines/outcome.hpp"
#include "framework/experiment/experiment.hpp"

// The rule that classes a run. docs/verification.md states it in words.
namespace seekbench {

enum class Verdict : std::uint8_t {
  kMeetsRate,
  kSlower,
  kNeighbourhood,
  kDiverges,
  kInconclusive,
  kConverges  // until precision ran out, with no rate to meet or too soon to show one
};

inline constexpr std::array<std::string_view, 6> kVerdictNames{
    "meets_rate", "slower", "neighbourhood", "diverges", "inconclusive", "converges"};

constexpr std::string_view name_of(Verdict verdict) {
  return kVerdictNames.at(static_cast<std::size_t>(verdict));
}
constexpr bool fails(Verdict verdict) {
  return verdict == Verdict::kSlower || verdict == Verdict::kNeighbourhood ||
         verdict == Verdict::kDiverges;
}
constexpr bool decides_the_rate(Verdict verdict) {
  return verdict == Verdict::kMeetsRate || fails(verdict);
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

// What a verdict rests on.
struct RunRecord {
  Outcome outcome = Outcome::kFinished;
  bool below_precision = false;  // it converged until its error could not be resolved
  std::span<const double> rms;   // by window, as far as it is resolved
  // An error that no stable law stays above. It is asked for only if the error grows.
  std::function<double()> stable_error;
};

Judgement judge_run(const Controller& controller, std::span<const double> scenario,
                    const Timeline& timeline, const RunRecord& record);

// Twice the distance from the start to the farthest optimum, and twice the dither. A mean that only
// ever moves towards the optimum stays within that.
double stable_error(const Experiment& experiment, std::size_t controller, const Scenario& scenario,
                    double horizon);

// The horizon that is likely to decide a finished, inconclusive run; NaN for any other.
// docs/verification.md says how often it does.
double deciding_horizon(const Controller& controller, std::span<const double> scenario,
                        double horizon, const Judgement& judgement);

// Upwards, to that many digits.
double rounded_up(double value, int digits);

// Throws InputError unless the experiment runs the full dynamics.
void refuse_averaged(const Experiment& experiment);

}  // namespace seekbench
