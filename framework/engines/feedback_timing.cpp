#include "framework/engines/feedback_timing.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace seekbench {

// Passes would otherwise round a digital law alike, and agree even where rounding decides the
// result. So all but the usual final pass read the clock a few last digits off.
FeedbackTiming::FeedbackTiming(const System& system, std::span<const double> scenario,
                               double horizon, int level)
    : system_(&system),
      jitter_(1 + (level - 1) * kEpsilon),
      step_(system.after_sample, scenario),
      history_(system.states),
      with_past_(2 * system.states) {
  const Evaluator setup(system.setup, scenario);
  sample_time_ = setup[system.states];
  delay_ = setup[system.states + 1];
  if (system.digital)
    slack_ = std::max(1e-9 * std::min(sample_time_, horizon), 8 * kEpsilon * horizon);
}

double FeedbackTiming::limit(double time, double share) const {
  if (!system_->digital) {
    if (delay_ == 0) return kInfinity;
    const double longest = short_strides_left_ > 0 ? short_stride_ : delay_;
    return std::min(time + share * longest,
                    history_.break_after(time * (1 + 1e-12) - delay_).time + delay_);
  }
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

bool FeedbackTiming::sample(double time, std::span<double> state) {
  const bool due = time >= next_instant() - slack_;
  if (due) {
    const std::span past = std::span(with_past_).subspan(state.size());
    std::ranges::copy(state, with_past_.begin());
    std::ranges::copy(state, past.begin());
    if (system_->delayed && time > 0) recall(next_instant(), past);
    step_.set_time(next_instant() * jitter_);
    step_.set_state(with_past_);
    for (std::size_t i = 0; i < state.size(); ++i) state[i] = step_[i];
    ++samples_;
  }
  if (system_->delayed) record(time, state, {});
  return due;
}

void FeedbackTiming::record(double time, std::span<const double> state,
                            std::span<const double> slope) {
  history_.record(time, state, slope);
  history_.forget_before(time - delay_);
  short_strides_left_ = std::max(short_strides_left_ - 1, 0);
  // A break comes round again a delay later, one order smoother.
  constexpr int kSmoothestBreak = 3;
  const History::Break earlier = history_.break_after(time * (1 - 1e-12) - delay_);
  if (delay_ > 0 && earlier.time + delay_ <= time * (1 + 1e-12) && earlier.order < kSmoothestBreak)
    record_break(time, state, slope, earlier.order + 1);
}

// The past is interpolated between breaks, so enough records must lie between two.
void FeedbackTiming::record_break(double time, std::span<const double> state,
                                  std::span<const double> slope, int order) {
  history_.mark_break(order);
  history_.record(time, state, slope);
  short_stride_ = 0.3 * std::clamp(time - std::exchange(last_break_, time), 1e-3 * delay_, delay_);
  short_strides_left_ = 3;
}

}  // namespace seekbench
