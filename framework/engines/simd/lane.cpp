#include "framework/engines/simd/lane.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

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
  needs_path_ = false;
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
  end_ = accepted_end_ > start
             ? (pass_->has_sample_before(accepted_end_) ? pass_->next_sample_time() : accepted_end_)
             : std::min(start + stride_, pass_->horizon_of_stride());
  const double half = (end_ - start) / 2;
  work_->step[column_] = (end_ - start) / steps();
  work_->fit_offset[column_] = (start - fit.center() + half) / fit.half_span();
  work_->fit_scale[column_] = half / fit.half_span();
  for (std::size_t i = 0; i < state_.size(); ++i) work_->state[i][column_] = pass_->state()[i];
  work_->keeps_paths = work_->keeps_paths || needs_path_;
  for (std::size_t j = 0; j < program_->branches; ++j) {
    work_->registers[program_->states + program_->past_states + j][column_] =
        pass_->switching().branch(j);
  }
  for (std::size_t stage = 0; program_->past_states > 0 && stage < dop853::kStages; ++stage) {
    pass_->recall(start + dop853::kNodes[stage] * (end_ - start), state_);
    for (std::size_t i = 0; i < state_.size(); ++i)
      work_->past[stage * state_.size() + i][column_] = state_[i];
  }
}

// DOP853's estimate, RMS over the stride, over its share of the distance covered in a step.
double Lane::relative_error() const {
  const double share = kStepToleranceShare * pass_->step_tolerance();
  double worst = 0;
  double all_outputs = 0;
  for (std::size_t i = 0; i < state_.size(); ++i) {
    const double e5 = work_->error5[i][column_];
    const double e3 = work_->error3[i][column_];
    const double allowed = share * speeds_.of(i, speed_row(i), state_[i]) + pass_->noise(i);
    if (e5 > 0) worst = std::max(worst, e5 / (allowed * std::sqrt(steps() * (e5 + 0.01 * e3))));
    all_outputs += state_[i] + e5 + e3;
  }
  for (const LaneRow& integral : work_->integrals) all_outputs += integral[column_];
  if (!std::isfinite(all_outputs)) return kInfinity;
  // The usual stride's share lets a singularity be crossed, where the error falls no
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
  const double excess = relative_error();
  // The estimate grows as step^7; the eighth root is near enough, and three cheap instructions.
  const double factor = std::clamp(1 / std::sqrt(std::sqrt(std::sqrt(excess))), 0.2, 2.0);
  stride_ = factor < 1 ? length * factor : std::max(stride_, length * factor);
  if (excess > kRepeatAbove) {
    pass_->note_rejection();
    if (stride_ < pass_->shortest_stride()) {
      pass_->stop(std::isfinite(excess) ? Outcome::kUnresolved : Outcome::kNotFinite);
    }
    return pass_->spend(steps() * dop853::kStages + 1);
  }
  stride_ = std::max(stride_, pass_->shortest_stride());
  if (program_->watched && !is_cleared()) return pass_->spend(steps() * dop853::kStages + 1);
  if (pass_->has_sample_before(end_)) {
    accepted_end_ = end_;
  } else {
    commit();
  }
}

// Paths are kept only while the states' ranges alone prove nothing.
bool Lane::is_cleared() {
  Lookout& lookout = pass_->lookout();
  const Interval span{pass_->time(), end_};
  for (std::size_t i = 0; i < box_.size(); ++i) {
    const Interval sampled{work_->lowest[i][column_], work_->highest[i][column_]};
    box_[i] = sampled.widened(sampled.width() / 4);
  }
  const bool has_path = std::exchange(needs_path_, !lookout.is_safe(span, box_));
  if (!needs_path_ || !has_path) return !needs_path_;
  static const StatePath::Rule rule = [] {
    StatePath::Row nodes;
    std::ranges::transform(kPathStages, nodes.begin(), [](auto k) { return dop853::kNodes[k]; });
    return StatePath::rule_for_slopes(nodes);
  }();
  return lookout.clears(span, program_->steps,
                        [&](std::size_t step, std::size_t i, StatePath& path) {
                          const LaneRow* rows = &work_->paths[(step * box_.size() + i) * kPathRows];
                          StatePath::Row slopes;
                          for (double& slope : slopes) slope = (*rows++)[column_];
                          path.set_by_slopes(i, (*rows)[column_], slopes, rule);
                        });
}

double Lane::sample_time(std::size_t sample) const {
  const std::size_t step = sample / kSampledStages.size();
  const double node = dop853::kNodes[kSampledStages[sample % kSampledStages.size()]];
  return pass_->time() + (static_cast<double>(step) + node) * work_->step[column_];
}

void Lane::count_swings() {
  const std::size_t probes = program_->probes.size();
  const std::size_t samples = program_->steps * kSampledStages.size() + 1;
  for (std::size_t i = 0; i < probes; ++i) {
    for (std::size_t sample = 0; sample < samples; ++sample) {
      pass_->swings().add(i, work_->probes[sample * probes + i][column_],
                          [&] { return sample_time(sample); });
    }
  }
}

void Lane::track_error() {
  ErrorTracker& tracker = pass_->tracker();
  const auto value = [&](std::size_t sample) { return work_->squared_errors[sample][column_]; };
  std::size_t sample = program_->steps * kSampledStages.size();
  const double largest = work_->largest_squared_error[column_];
  // The coarsest pass is only compared with: its peak is enough, to tell when it diverges.
  if (pass_->level() == 0) return tracker.skip(end_, largest);
  const double telling = tracker.telling_level(largest, value(sample));
  if (telling == 0) return tracker.skip(end_, value(sample));
  const std::size_t last = sample;
  while (sample > 0 && value(sample) <= telling) --sample;
  tracker.skip(sample_time(sample), value(sample));

  // Only a sample near a level, or beside one, can tell anything.
  const double near = tracker.next_level(value(last)) / ErrorTracker::kCrestFactor;
  for (bool skipped = false; ++sample <= last;) {
    const bool tells =
        sample == last || std::max({value(sample - 1), value(sample), value(sample + 1)}) >= near;
    if (tells && skipped) tracker.skip(sample_time(sample - 1), value(sample - 1));
    if (tells) tracker.add(sample_time(sample), value(sample));
    skipped = !tells;
  }
}

void Lane::commit() {
  for (std::size_t i = 0; i < state_.size(); ++i) speeds_.remember(i, speed_row(i));
  if (!pass_->is_between_branches()) {
    track_error();
    if (pass_->level() > 0) count_swings();
  }
  Integrals integrals{};
  for (std::size_t k = 0; k < kIntegrands; ++k) {
    integrals[k] = work_->step[column_] * work_->integrals[k][column_];
  }
  usual_stride_ += 0.05 * (end_ - pass_->time() - usual_stride_);
  pass_->advance(end_, state_, integrals);
  pass_->spend(steps() * dop853::kStages + 1);
}

}  // namespace seekbench
