#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "framework/engines/outcome.hpp"
#include "framework/engines/system.hpp"
#include "framework/engines/timeline.hpp"
#include "framework/support/linear_algebra.hpp"

namespace seekbench {

// The work of the stops that even a slow run must make, in dither cycles.
inline constexpr double kCyclesOfOverhead = 700;

// One controller on one scenario. What it points to must outlive its passes.
struct Run {
  const System* system = nullptr;
  const Timeline* timeline = nullptr;
  std::span<const double> scenario;
  std::span<const double> targets;
  std::span<const double> sample_times;  // elapsed, rising; they never change the steps taken
  double tolerance = 1e-3;
  double scale = 1;  // how far the optimum and the dither were expected to take the inputs
  double divergence = kInfinity;         // times the scale
  double evaluation_budget = kInfinity;  // for one pass
  double resolution = 0;                 // distances below this mean nothing
  Outcome when_spent = Outcome::kOutOfBudget;
  bool audited = false;
  std::uint64_t index = 0;  // of the scenario

  // The least error that can be known to the tolerance, about these inputs.
  [[nodiscard]] double least_error(std::span<const double> inputs) const {
    return (resolution + kEpsilon * length(inputs) + kSmallestDistance) / tolerance;
  }
};

// The share of its peak below which an error may be at the mercy of rounding.
inline constexpr double kConverged = 1e-3;

// So many intervals in a row, since one may end where a demodulating sine is zero.
inline constexpr std::size_t kGainSamples = 4;

using Integrals = std::array<double, kIntegrands>;

// What one pass found. The lists end where the pass did.
struct Trace {
  Outcome outcome = Outcome::kFinished;
  double end_time = 0;
  double evaluations = 0;
  std::vector<Integrals> integrals;  // over each interval
  // At each interval's end, in the units of the error. An error of the problem's own has no such
  // inputs: it stands in for the first, on top of the size of the numbers that it is made of.
  std::vector<double> inputs;
  std::vector<double> cycles;         // counted from the inputs by then, if the system asks for it
  std::vector<double> cost_rounding;  // there, once the error is far below its peak; else 0
  std::vector<double> reading_gain;   // likewise, and in the first kGainSamples intervals
  std::vector<std::vector<double>> samples;  // the state, and any past one, at each sample time
  double final_error = kNaN;
  double peak_error = kNaN;
  std::vector<double> settling_times;  // as ErrorTracker gives them
  double peak_frequency = 0;           // counted from the inputs
  double singular_effort = 0;          // spent in mere instants
  bool input_jumps = false;
  bool has_endless_events = false;
  std::vector<double> scores;       // the problem's own metrics, once the horizon is reached
  std::vector<double> score_sizes;  // what their errors are judged against
  // The peak and the settling times as they stood where the error was least.
  double peak_at_least_error = kNaN;
  std::vector<double> settling_at_least_error;
  double precision_end = kNaN;  // when the error became too small to resolve
  double handover_time = kNaN;  // when averaging first began
  double averaged_time = 0;     // how long it was used in all
  double neglect = kNaN;        // the largest estimate of what it left out
};

}  // namespace seekbench
