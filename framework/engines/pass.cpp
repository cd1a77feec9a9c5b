#include "framework/engines/pass.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace seekbench {
namespace {

constexpr double kEvaluationsPerFit = 4 * kFitTerms;

// Segments differ from level to level, so two passes do not share their signals' errors.
double longest_segment(const Run& run, int level) {
  return run.timeline->horizon() / (8 + 0.7 * level);
}

}  // namespace

Pass::Pass(const Run& run, int level)
    : run_(run),
      level_(level),
      stride_share_(std::pow(0.71, level)),
      kinks_(run.system->kinks, run.scenario),
      timing_(*run.system, run.scenario, run.timeline->horizon(), level),
      readout_(run.system->readout, run.scenario),
      signals_(run.system->signals, run.scenario, longest_segment(run, level),
               8 * shortest_stride()),
      tracker_(run.targets) {
  const Evaluator setup(run.system->setup, run.scenario);
  for (std::size_t i = 0; i < run.system->states; ++i) state_.push_back(setup[i]);
  timing_.arrive(0, state_);
  trace_.integrals.reserve(run.timeline->intervals());
  trace_.inputs.reserve(run.timeline->intervals() * run.system->inputs);
  if (run_.evaluation_budget <= 0) stop(run_.when_spent);
  prepare_stride();
}

double Pass::step_tolerance()
    const {  // The past is interpolated between steps, less well than they are taken.
  return std::ldexp(run_.tolerance, -4 * level_ - (run_.system->has_memory() ? 8 : 0));
}

double Pass::first_step() const {
  Evaluator pace(run_.system->pace, run_.scenario);
  pace.set_time(time_);
  double speed = 100 / run_.timeline->horizon();
  for (std::size_t i = 0; i < 2 * run_.system->inputs && !run_.system->digital; ++i)
    speed = std::max(speed, std::abs(pace[i]));
  return std::max(0.5 * stride_share_ / speed, 1e3 * shortest_stride());
}

// Strides shrink with the level even where accuracy does not ask for it: two passes that took the
// same steps would agree whatever their error.
double Pass::horizon_of_stride() const {
  const std::size_t interval = trace_.integrals.size();
  const double end = run_.timeline->end(interval);
  const double reach = time_ + stride_share_ * (end - run_.timeline->start(interval));
  return std::min({end - reach < 1e-6 * (reach - time_) ? end : reach, signals_.end(), pause_,
                   timing_.limit(time_, stride_share_)});
}

double Pass::next_sample_time() const {
  const std::size_t next = trace_.samples.size();
  if (next == run_.sample_times.size()) return kInfinity;
  return std::min(run_.sample_times[next] + timing_.slack(), run_.timeline->horizon());
}

void Pass::add_sample(std::span<const double> state) {
  std::vector<double> sample(state.begin(), state.end());
  if (run_.system->has_memory()) {
    sample.resize(2 * state.size());
    recall(next_sample_time(), std::span(sample).subspan(state.size()));
  }
  trace_.samples.push_back(std::move(sample));
}

void Pass::spend(double evaluations) {
  trace_.evaluations += evaluations;
  if (trace_.evaluations > run_.evaluation_budget) stop(run_.when_spent);
}

bool Pass::advance(double time, std::span<const double> state, const Integrals& integrals) {
  time_ = time;
  std::ranges::copy(state, state_.begin());
  const bool sampled = timing_.arrive(time_, state_);
  for (std::size_t k = 0; k < kIntegrands; ++k) open_integrals_[k] += integrals[k];
  if (time_ == run_.timeline->end(trace_.integrals.size())) close_interval();
  if (tracker_.peak() > run_.divergence_radius) stop(Outcome::kDiverged);
  if (trace_.integrals.size() == run_.timeline->intervals()) stop(Outcome::kFinished);
  prepare_stride();
  return sampled;
}

void Pass::stop(Outcome outcome) {
  if (done_) return;
  done_ = true;
  trace_.outcome = outcome;
  trace_.end_time = time_;
  if (outcome != Outcome::kFinished) return;
  trace_.final_error = readout_[2 * run_.system->inputs + 2];
  tracker_.skip(time_, trace_.final_error * trace_.final_error);
  trace_.peak_error = std::max(tracker_.peak(), trace_.final_error);
  trace_.settling_times = tracker_.settling_times();
  // To be inside a target for the last instants is the dither's luck, and no sign of staying.
  for (double& time : trace_.settling_times) {
    if (time > 0.99 * time_) time = kInfinity;
  }
}

void Pass::run_out_of_precision() {
  trace_.precision_end = time_;
  stop(Outcome::kUnresolved);
}

void Pass::note_averaging(double end, double neglect) {
  trace_.handover_time = std::fmin(trace_.handover_time, time_);
  trace_.averaged_time += end - time_;
  trace_.neglect = std::fmax(trace_.neglect, neglect);
}

void Pass::close_interval() {
  trace_.integrals.push_back(open_integrals_);
  open_integrals_ = {};
  readout_.set_time(time_);
  readout_.set_state(state_);
  for (std::size_t i = 0; i < run_.system->inputs; ++i) trace_.inputs.push_back(readout_[i]);
}

void Pass::prepare_stride() {
  while (next_sample_time() <= time_) add_sample(state_);
  if (done_ || time_ < signals_.end()) return;
  signals_.renew(time_, kinks_.next(time_, 1e3 * shortest_stride(), run_.timeline->horizon()));
  spend(kEvaluationsPerFit);
}

}  // namespace seekbench
