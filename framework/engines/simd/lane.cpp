#include "framework/engines/simd/lane.hpp"

#include <algorithm>
#include <cmath>

namespace seekbench {
namespace {

// Calibrated so that the coarsest pass usually just meets the run's tolerance.
constexpr double kStepToleranceShare = 0.04;
constexpr double kSignalToleranceShare = 3e-4;
constexpr double kRepeatAbove = 4;

}  // namespace

void Lane::start(Pass* pass, std::size_t column) {
  pass_ = pass;
  stride_ = usual_stride_ = steps() * pass->first_step();
  speeds_ = StateSpeeds(*pass->run().system, pass->run().timeline->horizon(), 1 - 0.01 * steps());
  accepted_end_ = 0;
  move_to(column);
}

void Lane::move_to(std::size_t column) {
  column_ = column;
  const Evaluator constants(program_->constants, pass_->run().scenario);
  const std::size_t first = work_->first_signal + program_->signals;
  for (std::size_t i = 0; i < program_->constants.outputs().size(); ++i) {
    work_->registers[first + i][column_] = constants[i];
  }
  work_->signal_tolerance[column_] = kSignalToleranceShare * pass_->step_tolerance();
  load_fits();
}

void Lane::load_fits() {
  const SignalFit& fit = pass_->signals();
  for (std::size_t signal = 0; signal < program_->signals; ++signal) {
    for (std::size_t k = 0; k < kFitTerms; ++k) {
      work_->fits[k * program_->signals + signal][column_] = fit.coefficients(signal)[k];
    }
    work_->rounding[signal][column_] = fit.rounding(signal);
  }
  loaded_fit_end_ = fit.end();
}

void Lane::plan_stride() {
  const SignalFit& fit = pass_->signals();
  if (fit.end() != loaded_fit_end_) load_fits();
  const double start = pass_->time();
  // A sample is reached by a shorter stride that is then thrown away, so it disturbs nothing.
  end_ = accepted_end_ > start ? std::min(accepted_end_, pass_->next_sample_time())
                               : std::min(start + stride_, pass_->horizon_of_stride());
  const double half = (end_ - start) / 2;
  work_->step[column_] = (end_ - start) / steps();
  work_->fit_offset[column_] = (start - fit.center() + half) / fit.half_span();
  work_->fit_scale[column_] = half / fit.half_span();
  for (std::size_t i = 0; i < state_.size(); ++i) work_->state[i][column_] = pass_->state()[i];
  for (std::size_t stage = 0; program_->past_states > 0 && stage < dop853::kStages; ++stage) {
    pass_->recall(start + dop853::kNodes[stage] * (end_ - start), state_);
    for (std::size_t i = 0; i < state_.size(); ++i)
      work_->past[stage * state_.size() + i][column_] = state_[i];
  }
}

// DOP853's estimate, RMS over the stride, against the distance that the dither can cover in a step.
double Lane::relative_error() const {
  double worst = 0;
  double all_outputs = 0;
  for (std::size_t i = 0; i < state_.size(); ++i) {
    const double e5 = work_->error5[i][column_];
    const double e3 = work_->error3[i][column_];
    const double speed = speeds_.of(i, speed_row(i), state_[i]);
    if (e5 > 0) worst = std::max(worst, e5 / (speed * std::sqrt(steps() * (e5 + 0.01 * e3))));
    all_outputs += state_[i] + e5 + e3;
  }
  for (const LaneRow& integral : work_->integrals) all_outputs += integral[column_];
  if (!std::isfinite(all_outputs)) return kInfinity;
  // The usual stride's share lets a jump in the derivative be crossed, where the error falls no
  // faster than the step.
  const double length = end_ - pass_->time();
  return worst * length / (length + 0.01 * usual_stride_);
}

void Lane::judge_stride() {
  for (std::size_t i = 0; i < state_.size(); ++i) state_[i] = work_->state[i][column_];
  if (accepted_end_ > pass_->time()) {
    return end_ < accepted_end_ ? pass_->add_sample(state_) : commit();
  }
  const double length = end_ - pass_->time();
  const double excess = relative_error() / (kStepToleranceShare * pass_->step_tolerance());
  // The estimate grows as step^7; the eighth root is near enough, and three cheap instructions.
  const double factor = std::clamp(1 / std::sqrt(std::sqrt(std::sqrt(excess))), 0.2, 2.0);
  stride_ = factor < 1 ? length * factor : std::max(stride_, length * factor);
  if (excess > kRepeatAbove) {
    if (stride_ < pass_->shortest_stride()) {
      pass_->stop(std::isfinite(excess) ? Outcome::kUnresolved : Outcome::kNotFinite);
    }
    return pass_->spend(steps() * dop853::kStages + 1);
  }
  stride_ = std::max(stride_, pass_->shortest_stride());
  if (pass_->next_sample_time() < end_) {
    accepted_end_ = end_;
  } else {
    commit();
  }
}

void Lane::track_error() {
  ErrorTracker& tracker = pass_->tracker();
  const auto value = [&](std::size_t sample) { return work_->squared_errors[sample][column_]; };
  const auto time = [&](std::size_t sample) {
    const std::size_t step = sample / kSampledStages.size();
    const double node = dop853::kNodes[kSampledStages[sample % kSampledStages.size()]];
    return pass_->time() + (static_cast<double>(step) + node) * work_->step[column_];
  };
  std::size_t sample = program_->steps * kSampledStages.size();
  const double largest = work_->largest_squared_error[column_];
  // The coarsest pass is only compared with: its peak is enough, to tell when it diverges.
  if (pass_->level() == 0) return tracker.skip(end_, largest);
  const double telling = tracker.telling_level(largest, value(sample));
  if (telling == 0) return tracker.skip(end_, value(sample));
  const std::size_t last = sample;
  while (sample > 0 && value(sample) <= telling) --sample;
  tracker.skip(time(sample), value(sample));

  // Only a sample near a level, or beside one, can tell anything.
  const double near = tracker.next_level(value(last)) / ErrorTracker::kCrestFactor;
  for (bool skipped = false; ++sample <= last;) {
    const bool tells =
        sample == last || std::max({value(sample - 1), value(sample), value(sample + 1)}) >= near;
    if (tells && skipped) tracker.skip(time(sample - 1), value(sample - 1));
    if (tells) tracker.add(time(sample), value(sample));
    skipped = !tells;
  }
}

void Lane::commit() {
  for (std::size_t i = 0; i < state_.size(); ++i) speeds_.remember(i, speed_row(i));
  track_error();
  Integrals integrals{};
  for (std::size_t k = 0; k < kIntegrands; ++k) {
    integrals[k] = work_->step[column_] * work_->integrals[k][column_];
  }
  usual_stride_ += 0.05 * (end_ - pass_->time() - usual_stride_);
  pass_->advance(end_, state_, integrals);
  pass_->spend(steps() * dop853::kStages + 1);
}

}  // namespace seekbench
