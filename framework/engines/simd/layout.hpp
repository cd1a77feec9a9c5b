#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "framework/engines/simd/dop853.hpp"
#include "framework/engines/simd/program.hpp"
#include "framework/support/chebyshev.hpp"

namespace seekbench {

// The stages whose tracking error is kept, nearly evenly spaced within a step.
inline constexpr std::array<std::size_t, 4> kSampledStages{0, 7, 9, 10};

// The stages that the solution is made of. Their slopes also give the path within a step.
inline constexpr std::array<std::size_t, 8> kPathStages{0, 5, 6, 7, 8, 9, 10, 11};
inline constexpr std::size_t kPathRows = kPathStages.size() + 1;

// A signal's rows: SignalFit's, then the kernel's for one stride.
enum SignalRow : std::size_t {
  kFit,
  kFitRounding = kFitTerms,
  kLocalTerms,  // how many are not zero
  kLocalFit,
  kSignalRows = kLocalFit + kFitTerms,
};

// Where each row of a workspace is. A row holds one number for each pass in the lanes.
class Layout {
  std::size_t rows_ = 0;
  std::size_t take(std::size_t count) { return (rows_ += count) - count; }

 public:
  explicit Layout(const Program& p)
      : state(take(p.states)),
        allowed(take(p.states)),
        branches(take(p.branches)),
        constants(take(p.constants.outputs().size())),
        signals(take(p.signals * kSignalRows)),
        stage_past(std::max(p.signals, p.states)),
        stage_weight(stage_past + p.past_states),
        stage_rows(stage_weight + 1),
        stages(take((dop853::kStages + 1) * stage_rows)),
        speeds(take(p.states)),
        integrals(take(p.integrands.size())),
        lowest(take(p.watched ? p.states : 0)),
        highest(take(p.watched ? p.states : 0)),
        sample_rows(1 + p.probes.size()),
        sample_count(p.steps * kSampledStages.size() + 1),
        samples(take(2 * sample_count * sample_rows)),
        path_rows(p.watched ? p.states * kPathRows : 0),
        paths(take(p.steps * path_rows)),
        earlier(take(p.watched ? p.states : 0)),
        point(take(p.states)),
        error5(take(p.states)),
        error3(take(p.states)) {}

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t signal(std::size_t j) const { return signals + j * kSignalRows; }
  [[nodiscard]] std::size_t stage(std::size_t k) const { return stages + k * stage_rows; }
  // To spare the cache, a stage's signals are where the next stage's slopes will be. A step's first
  // stage is at the time of the last one's last.
  [[nodiscard]] std::size_t signal_values(std::size_t k) const {
    return stage(k == 0 ? dop853::kStages : k + 1);
  }
  // Strides write to two sets of samples in turn.
  [[nodiscard]] std::size_t sample_set(bool second) const {
    return samples + (second ? sample_count * sample_rows : 0);
  }

  // In.
  std::size_t step = take(1);
  // The stride's middle and half length, on the signal fit's scale of -1 to 1.
  std::size_t fit_offset = take(1);
  std::size_t fit_scale = take(1);
  // A term of a signal is dropped below this share of the signal's change over the stride.
  std::size_t signal_tolerance = take(1);
  std::size_t speed_share = take(1);  // the error allowed in a slope, over that state's speed
  // So many times that error are allowed on top of it, up to the leeway.
  std::size_t lenience = take(1);
  std::size_t leeway = take(1);
  // Out: the worst error over what is allowed, and the factor for the step that follows from it.
  std::size_t excess = take(1);
  std::size_t growth = take(1);
  std::size_t largest_sample = take(1);

  std::size_t state;    // in and out
  std::size_t allowed;  // in: the least error that is allowed in each slope
  std::size_t branches;
  std::size_t constants;
  std::size_t signals;
  // Each stage has its slopes, its past states (in, for a stride of one step), and its weight in
  // the integrals.
  std::size_t stage_past;
  std::size_t stage_weight;
  std::size_t stage_rows;
  std::size_t stages;

  // Out, from here on.
  std::size_t speeds;
  std::size_t integrals;
  std::size_t lowest;  // by state, among the samples
  std::size_t highest;
  std::size_t sample_rows;  // the squared error, then the probes
  std::size_t sample_count;
  std::size_t samples;
  std::size_t path_rows;  // of a step, by state: the slopes at kPathStages, then the first state
  std::size_t paths;

  // The kernel's own.
  std::size_t earlier;  // the state before the last step
  std::size_t point;    // the state at a stage
  std::size_t error5;   // by state, the sum over the steps of (estimate / step)^2
  std::size_t error3;
};

}  // namespace seekbench
