#include "framework/engines/agreement.hpp"

#include <algorithm>
#include <cmath>

namespace seekbench {

std::vector<double> envelopes(const Timeline& timeline, const Trace& trace) {
  std::vector<double> all;
  std::size_t first = 0;
  for (std::size_t i = 0; i < trace.integrals.size(); ++i) {
    while (first < i && timeline.start(first) < 0.8999 * timeline.end(i)) ++first;
    double sum = 0;  // summed afresh: a running sum would keep the rounding of far larger errors
    for (std::size_t k = first; k <= i; ++k) sum += trace.integrals[k][kSquaredError];
    all.push_back(std::sqrt(std::max(sum, 0.0) / (timeline.end(i) - timeline.start(first))));
  }
  return all;
}

std::vector<Gap> gaps_between(const Run& run, const Trace& coarse, const Trace& fine) {
  const Timeline& timeline = *run.timeline;
  const std::vector<double> coarse_envelope = envelopes(timeline, coarse);
  const std::vector<double> envelope = envelopes(timeline, fine);
  std::vector<Gap> gaps;
  for (std::size_t i = 0; i < std::min(coarse_envelope.size(), envelope.size()); ++i) {
    const auto inputs = [&](const Trace& trace) {
      return std::span(trace.inputs).subspan(i * run.system->inputs, run.system->inputs);
    };
    // A coarse rule can make it negative, which is no sign of a small error.
    const double squared = fine.integrals[i][kSquaredError] / (timeline.end(i) - timeline.start(i));
    gaps.push_back({std::max(distance(inputs(coarse), inputs(fine)),
                             std::abs(coarse_envelope[i] - envelope[i])),
                    envelope[i], std::sqrt(std::abs(squared)), run.least_error(inputs(fine)),
                    64 * kEpsilon * length(inputs(fine)) + kSmallestDistance});
  }
  return gaps;
}

double disagreement(const std::vector<Gap>& gaps) {
  double worst = 0;
  for (const Gap& gap : gaps) {
    const bool excused =
        gap.size <= gap.rounding && gap.envelope < kConverged * gaps.back().envelope;
    if (!excused) worst = std::max(worst, gap.share());
  }
  return worst;
}

}  // namespace seekbench
