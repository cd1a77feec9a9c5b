#include "framework/engines/feedback_timing.hpp"
#include <algorithm>
#include "framework/engines/pass.hpp"

namespace seekbench {

// Passes would otherwise round a digital law alike, and agree even where rounding decides the
// result. So all but the usual final pass read the clock a few last digits off.
FeedbackTiming::FeedbackTiming(const System& system, std::span<const double> scenario,
                               double horizon, int level)
    : system_(&system),
      jitter_(1 + (level - 1) * kEpsilon),
      formulas_(system.has_memory() ? system.dynamics : system.after_sample, scenario),
      history_(system.states),
      with_past_(2 * system.states) {
  const Evaluator setup(system.setup, scenario);
  sample_time_ = setup[system.states];
  delay_ = setup[system.states + 1];
  if (system.digital)
    slack_ = std::max(1e-9 * std::min(sample_time_, horizon), 8 * kEpsilon * horizon);
}

double FeedbackTiming::limit(double time, double share) const {
  if (!system_->digital) return delay_ > 0 ? time + share * delay_ : kInfinity;
  double stop = next_instant();
  if (delay_ > 0) {  // the instants that are read later are recorded, not interpolated
    const double read =
        (std::floor((time + slack_ + delay_) / sample_time_) + 1) * sample_time_ - delay_;
    if (read < stop - slack_ && read > time) stop = read;
  }
  const double reach = time + share * sample_time_;
  return system_->coasts || reach > stop - slack_ ? stop : reach;
}

void FeedbackTiming::recall(double time, std::span<double> past) {
  if (system_->digital) return history_.held(time - delay_ + slack_, past);
  history_.interpolate(time - delay_, past);
}

bool FeedbackTiming::arrive(double time, std::span<double> state) {
  const bool due = system_->digital && time >= next_instant() - slack_;
  if (due || system_->has_memory()) {
    const std::span past = std::span(with_past_).subspan(state.size());
    std::ranges::copy(state, with_past_.begin());
    std::ranges::copy(state, past.begin());
    if (system_->delayed && time > 0) recall(due ? next_instant() : time, past);
    formulas_.set_time(due ? next_instant() * jitter_ : time);
    formulas_.set_state(with_past_);
    slope_.resize(due ? 0 : state.size());
    for (std::size_t i = 0; i < state.size(); ++i) (due ? state[i] : slope_[i]) = formulas_[i];
  }
  if (due) ++samples_;
  if (system_->delayed) {
    history_.record(time, state, slope_);
    history_.forget_before(time - delay_);
  }
  return due;
}

}  // namespace seekbench
