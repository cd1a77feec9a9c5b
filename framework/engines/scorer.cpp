#include "framework/engines/scorer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace seekbench {
namespace {

double higher(double a, double b) { return apply(Op::kMax, a, b); }  // keeps a NaN

double just_above(double peak) { return peak + 1e-9 * std::abs(peak) + kSmallestDistance; }

}  // namespace

bool Scorer::begin(std::span<const double> values, std::span<double> state) {
  bool moved = false;
  for (std::size_t k = 0; k < tallies_.size(); ++k) {
    if (!system_.scores[k].is_peak()) continue;
    Tally& tally = tallies_[k];
    const bool is_first = tally.first == -kInfinity;
    tally.first = values[system_.first_score() + 2 * k];
    const bool rises = values[system_.first_score() + 2 * k + 1] > 0;
    double& watched = state[system_.scores[k].state];
    // On the way up to a record, the height stays below the value.
    const double height = just_above(higher(tally.peak, tally.first));
    if (!std::isfinite(height) || (rises && !is_first && height >= watched)) continue;
    moved = std::exchange(watched, height) != height || moved;
  }
  return moved;
}

void Scorer::end(std::span<const double> values, double duration, bool lasted) {
  for (std::size_t k = 0; k < tallies_.size(); ++k) {
    Tally& tally = tallies_[k];
    const double value = values[system_.first_score() + 2 * k];
    if (std::isfinite(value)) tally.size += duration * std::abs(value);
    if (lasted) tally.peak = higher(tally.peak, higher(tally.first, value));
  }
}

void Scorer::finish(std::span<const double> values, std::span<const double> state,
                    Trace& trace) const {
  using enum OwnMetric::Kind;
  for (std::size_t k = 0; k < tallies_.size(); ++k) {
    const Score& score = system_.scores[k];
    const double last = values[system_.first_score() + 2 * k];
    const double duration = score.kind == kIntegral ? 1 : trace.end_time;
    double value = score.is_peak() ? higher(tallies_[k].peak, last) : last;
    if (score.kind == kMean || score.kind == kIntegral) value = state[score.state] / duration;
    trace.scores.push_back(score.kind == kMin ? 0 - value : value);
    trace.score_sizes.push_back(std::max(tallies_[k].size / duration, std::abs(value)));
  }
}

double score_gap(const Trace& coarse, const Trace& fine) {
  if (coarse.scores.size() != fine.scores.size()) return kInfinity;
  double worst = 0;
  for (std::size_t k = 0; k < fine.scores.size(); ++k) {
    const double gap = std::abs(coarse.scores[k] - fine.scores[k]);
    if (gap > 0) worst = std::fmax(worst, gap / fine.score_sizes[k]);
  }
  return worst;
}

}  // namespace seekbench
