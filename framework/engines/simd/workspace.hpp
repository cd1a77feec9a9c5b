#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "framework/engines/simd/dop853.hpp"
#include "framework/engines/simd/program.hpp"
#include "framework/expression/signal_fit.hpp"
#include "framework/support/chebyshev.hpp"

namespace seekbench {

// The stages whose tracking error is kept, nearly evenly spaced within a step.
inline constexpr std::array<std::size_t, 4> kSampledStages{0, 7, 9, 10};
inline constexpr std::size_t kErrorSamples = kStepsPerStride * kSampledStages.size() + 1;

// The stages that the solution is made of. Their slopes also give the path within a step.
inline constexpr std::array<std::size_t, 8> kPathStages{0, 5, 6, 7, 8, 9, 10, 11};
inline constexpr std::size_t kPathRows = kPathStages.size() + 1;

struct alignas(64) LaneRow : std::array<double, kLanes> {};
using LaneRows = std::vector<LaneRow>;

// One worker's rows: what goes into a stride and what comes out.
struct Workspace {
  explicit Workspace(const Program& program)
      : registers(program.rows),
        state(program.states),
        past(program.past_states * dop853::kStages),
        fits(program.signals * kFitTerms),
        rounding(program.signals),
        error5(program.states),
        error3(program.states),
        integrals(program.integrands.size()),
        squared_errors(kErrorSamples),
        probes(kErrorSamples * program.probes.size()),
        lowest(program.watched ? program.states : 0),
        highest(lowest.size()),
        paths(program.steps * lowest.size() * kPathRows),
        slopes(program.states * dop853::kStages),
        local_fits(program.signals * kFitTerms),
        local_terms(program.signals),
        first_signal(program.states + program.past_states + program.branches) {}

  // In: the stride's step, and its middle and half length on the signal fit's scale of -1 to 1.
  LaneRow step{};
  LaneRow fit_offset{};
  LaneRow fit_scale{};
  // In: a term of a signal is dropped below this share of the signal's change over the stride.
  LaneRow signal_tolerance{};
  bool keeps_paths = false;         // in
  LaneRow largest_squared_error{};  // out

  LaneRows registers;  // the Program's rows; afterwards, their values at the stride's end
  LaneRows state;      // in and out
  LaneRows past;       // in: by stage and state, for a stride of one step
  LaneRows fits;       // in: SignalFit's coefficients, by power and signal
  LaneRows rounding;   // in: SignalFit's, by signal

  // Out.
  LaneRows error5;  // by state, the sum over the steps of (estimate / step)^2
  LaneRows error3;
  LaneRows integrals;  // divided by the step
  LaneRows squared_errors;
  LaneRows probes;  // by sample and probe
  LaneRows lowest;  // by state, among the samples
  LaneRows highest;
  LaneRows paths;  // by step and state: the slopes at kPathStages, then the state at the start

  // The kernel's own.
  LaneRows slopes;
  LaneRows local_fits;
  std::vector<std::size_t> local_terms;
  std::size_t first_signal;
};

}  // namespace seekbench
