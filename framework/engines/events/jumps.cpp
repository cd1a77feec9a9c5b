#include "framework/engines/events/jumps.hpp"

#include <utility>

namespace seekbench {

Jumps::Jumps(const System& system, std::span<const double> scenario, double horizon)
    : system_(system),
      horizon_(horizon),
      values_(system.after_events, scenario),
      records_(system.events.size()) {}

bool Jumps::fire(double time, std::span<const double> truths, std::span<const double> point,
                 std::span<double> state) {
  bool fired = false;
  for (std::size_t e = 0, first = 0; e < records_.size(); ++e) {
    const std::vector<std::size_t>& targets = system_.events[e].states;
    first += targets.size();
    // On a slide, a truth is blended from those of its sides.
    const bool is_true = truths[e] > 0;
    if (std::exchange(records_[e].is_true, is_true) || !is_true) continue;
    if (!std::exchange(fired, true)) {
      values_.set_time(time);
      values_.set_state(point);
    }
    for (std::size_t k = 0; k < targets.size(); ++k)
      state[targets[k]] = values_[first - targets.size() + k];
    note_firing(records_[e], time);
  }
  return fired;
}

// Gaps that shrink as a bouncing ball's do (Zeno's way) are stopped while they can still be
// resolved: later a bounce would be lost in rounding, and the ball would fall through the floor.
void Jumps::note_firing(Record& record, double time) {
  constexpr int kMostRepeats = 100;
  const double gap = time - std::exchange(record.time, time);
  if (gap <= 1e-11 * horizon_) {
    if (++record.repeats == kMostRepeats) are_endless_ = true;
    return;
  }
  record.repeats = 0;
  record.shorter_gaps = gap < std::exchange(record.gap, gap) ? record.shorter_gaps + 1 : 0;
  if (record.shorter_gaps == 0) record.first_gap = std::min(gap, horizon_);
  if (record.shorter_gaps >= 3 && gap < 1e-6 * horizon_ && gap < 1e-4 * record.first_gap)
    are_endless_ = true;
}

}  // namespace seekbench
