#pragma once

#include <cstddef>

#include "framework/engines/error_tracker.hpp"
#include "framework/engines/simd/layout.hpp"
#include "framework/engines/swing_counter.hpp"

namespace seekbench {

// What the kernel sampled in one lane, during one stride.
struct StrideSamples {
  const double* first;  // the squared error, with the probes in the rows after it
  std::size_t spacing;  // in doubles, from one sample to the next
  std::size_t count;
  double start;
  double step;
  double end;
  double largest;

  [[nodiscard]] double value(std::size_t sample) const { return first[sample * spacing]; }
  [[nodiscard]] double last() const { return value(count - 1); }
  [[nodiscard]] double time(std::size_t sample) const {
    const std::size_t steps = sample / kSampledStages.size();
    const double node = dop853::kNodes[kSampledStages[sample % kSampledStages.size()]];
    return start + (static_cast<double>(steps) + node) * step;
  }

  // `telling` is the tracker's telling_level() for them.
  void track(ErrorTracker& tracker, double telling) const;
  void count_swings(SwingCounter& swings, std::size_t probe, std::size_t row_length) const;
};

}  // namespace seekbench
