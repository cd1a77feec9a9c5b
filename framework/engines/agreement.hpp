#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "framework/engines/run.hpp"

namespace seekbench {

// Two passes agree where their gap is within this share of the tolerance. The finer one is usually
// ten times closer to the truth than that; the margin is for runs whose errors happen to be alike.
inline constexpr double kAgreementShare = 0.5;

// At each interval's end, the RMS tracking error over the last tenth of the elapsed time.
std::vector<double> envelopes(const Timeline& timeline, const Trace& trace);

// Two passes at the end of one interval.
struct Gap {
  double size;      // between their inputs or envelopes
  double envelope;  // of the finer
  double rms;       // of the finer, within the interval
  double least;     // the least error that can be resolved there
  double rounding;  // what rounding alone may add to the size

  [[nodiscard]] double share() const { return size > 0 ? size / envelope : 0; }
  [[nodiscard]] bool is_below_precision() const { return rms < least; }
  [[nodiscard]] bool is_within(double tolerance) const {
    return size <= kAgreementShare * tolerance * envelope;
  }
  [[nodiscard]] bool is_within_rounding(double tolerance) const {
    return size <= kAgreementShare * tolerance * envelope + rounding;
  }
};

// For the intervals that both have.
std::vector<Gap> gaps_between(const Run& run, const Trace& coarse, const Trace& fine);

// The largest gap as a share of the envelope. Rounding is excused while the run goes on to larger
// errors, such as where it starts on an optimum that moves later.
double disagreement(const std::vector<Gap>& gaps);

}  // namespace seekbench
