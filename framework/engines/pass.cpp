#include "framework/engines/pass.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace seekbench {
namespace {

constexpr double kEvaluationsPerNoiseCheck = 50'000;

// Segments differ from level to level, so two passes do not share their signals' errors.
double longest_segment(const Run& run, int level) {
  return run.timeline->horizon() / (8 + 0.7 * level);
}

}  // namespace

Pass::Pass(const Run& run, int level, std::size_t turn)
    : run_(run),
      level_(level),
      turn_(turn),
      stride_share_(std::pow(0.71, level)),
      timing_(*run.system, run.scenario, run.timeline->horizon(), level),
      switching_(*run.system, run.scenario, timing_, shortest_stride()),
      lookout_(*run.system, switching_, timing_, shortest_stride(),
               0.3 * std::ldexp(run.tolerance, -4 * level)),
      readout_(run.system->readout, run.scenario),
      signals_(run.system->signals, run.scenario, longest_segment(run, level),
               8 * shortest_stride()),
      tracker_(run.targets),
      swings_(run.system->inputs),
      noise_(run.system->states, kSmallestDistance),
      next_noise_check_(kEvaluationsPerNoiseCheck),
      scale_(run.scale) {
  const Evaluator setup(run.system->setup, run.scenario);
  for (std::size_t i = 0; i < run.system->states; ++i) state_.push_back(setup[i]);
  if (run.system->digital) timing_.sample(0, state_);
  swings_.set_error(run.scale / 100);
  switching_.restart(0, state_);
  if (run.system->has_memory())
    timing_.record(0, state_, switching_.evaluate(0, state_).first(state_.size()));
  trace_.integrals.reserve(run.timeline->intervals());
  trace_.inputs.reserve(run.timeline->intervals() * run.system->inputs);
  if (run_.evaluation_budget <= 0) stop(run_.when_spent);
  prepare_stride();
}

// The past is interpolated between steps, less well than they are taken.
double Pass::step_tolerance() const {
  return std::ldexp(run_.tolerance, -4 * level_ - (run_.system->has_memory() ? 8 : 0));
}

double Pass::fastest_speed() const {
  Evaluator pace(run_.system->pace, run_.scenario);
  pace.set_time(time_);
  double speed = 100 / run_.timeline->horizon();
  for (std::size_t i = 0; i < 2 * run_.system->inputs && !run_.system->digital; ++i)
    speed = std::max(speed, std::abs(pace[i]));
  return speed;
}

double Pass::first_step() const {
  return std::max(0.5 * stride_share_ / fastest_speed(), 1e3 * shortest_stride());
}

// Strides shrink with the level even where accuracy does not ask for it: two passes that took the
// same steps would agree whatever their error.
double Pass::horizon_of_stride() const {
  const std::size_t interval = trace_.integrals.size();
  const double end = run_.timeline->end(interval);
  const double reach = time_ + stride_share_ * (end - run_.timeline->start(interval));
  return std::min({end - reach < 1e-6 * (reach - time_) ? end : reach, signals_.end(), pause_,
                   timing_.limit(time_, stride_share_), lookout_.limit(time_),
                   time_ + switching_.tick()});
}

bool Pass::is_between_branches() const {
  const double instant = 1e3 * shortest_stride();
  const bool signals_switch =
      signals_.smooth_end() < signals_.end() && time_ > signals_.smooth_end() - instant;
  return run_.system->branches > 0 && (signals_switch || lookout_.switch_time() < time_ + instant);
}

double Pass::next_sample_time() const {
  const std::size_t next = trace_.samples.size();
  if (next == run_.sample_times.size()) return kInfinity;
  return std::min(run_.sample_times[next] + timing_.slack(), run_.timeline->horizon());
}

void Pass::add_sample(std::span<const double> state) {
  std::vector<double> sample(state.begin(), state.end());
  sample.resize(run_.system->states);
  if (run_.system->has_memory()) {
    sample.resize(2 * state.size());
    recall(next_sample_time(), std::span(sample).subspan(state.size()));
  }
  trace_.samples.push_back(std::move(sample));
}

void Pass::spend(double evaluations) {
  trace_.evaluations += evaluations;
  if (run_.system->program.watched) trace_.evaluations += switching_.take_work();
  if (trace_.evaluations > run_.evaluation_budget) stop(run_.when_spent);
}

void Pass::note_rejection() {
  if (++rejections_ == 3) measure_noise();
}

// Each level takes less of the bound, so that their steps differ.
void Pass::measure_noise() {
  next_noise_check_ = trace_.evaluations + kEvaluationsPerNoiseCheck;
  evaluate(time_, state_);
  std::vector<double> bounds(noise_.size());
  switching_.bound_rounding(bounds);
  if (const auto& gauge = run_.system->gauge)
    bounds[*gauge] *= 100;  // it only has to follow a dither
  for (std::size_t i = 0; i < noise_.size(); ++i) {
    const double now = std::isfinite(bounds[i]) ? 2 * std::sqrt(stride_share_) * bounds[i] : 0;
    noise_[i] = std::max({now, noise_[i] / 2, kSmallestDistance});
  }
}

bool Pass::advance(double time, std::span<const double> state, const Integrals& integrals) {
  const System& system = *run_.system;
  if (time - time_ < 1e5 * shortest_stride()) trace_.singular_effort += integrals[kEffort];
  rejections_ = 0;
  const double start = time_;
  time_ = std::min(time, lookout_.switch_time());
  const bool switches = lookout_.switch_time() < kInfinity;
  std::ranges::copy(switches ? lookout_.switch_point().first(system.states) : state,
                    state_.begin());
  if (system.gauge) state_[*system.gauge] = 0;
  Integrals kept = integrals;
  if (switches || system.has_memory() || (system.inputs_switch && time_ > signals_.smooth_end())) {
    const std::span<const double> values = evaluate(time_, state_);
    before_.assign(values.begin(), values.end());
    // One side of the switch is a mere sliver of the stride.
    for (std::size_t k = 0; switches && k < kIntegrands; ++k) {
      const double value = values[system.first_integrand() + k];
      kept[k] =
          time - time_ < time_ - start ? kept[k] - (time - time_) * value : (time_ - start) * value;
    }
  }
  for (std::size_t k = 0; k < kIntegrands; ++k) open_integrals_[k] += kept[k];
  if (system.has_memory()) timing_.record(time_, state_, std::span(before_).first(system.states));
  bool jumped = meet_events();
  if (trace_.evaluations > next_noise_check_) measure_noise();
  if (time_ == run_.timeline->end(trace_.integrals.size())) {
    close_interval();
    jumped = shake_if_unresolved() || jumped;
  }
  if (has_diverged()) stop(Outcome::kDiverged);
  if (trace_.integrals.size() == run_.timeline->intervals()) stop(Outcome::kFinished);
  prepare_stride();
  return jumped;
}

bool Pass::meet_events() {
  const System& system = *run_.system;
  const bool signals_switch = time_ >= signals_.end() && signals_.smooth_end() < time_;
  bool changed = lookout_.switch_time() < kInfinity;
  if (changed) {
    switching_.cross(time_, lookout_.switch_point());
    watch_for_chatter();
  } else {
    changed = switching_.arrive(
        time_ < signals_.end() ? std::min(time_, signals_.smooth_end()) : time_, state_);
  }
  if (signals_switch && system.branches > 0) switching_.cross(time_, state_);
  const bool forked = switching_.take_fork(turn_ % 2, state_);
  const bool sampled = system.digital && timing_.sample(time_, state_);
  if (std::exchange(was_averaged_, false) || sampled || forked) {
    switching_.restart(time_, state_);
    changed = true;
  }
  lookout_.move_on(changed || signals_switch);
  const bool in_state = changed;
  changed = changed || signals_switch;
  if (changed && (system.has_memory() || system.inputs_switch) && !before_.empty())
    note_jumps(in_state);
  before_.clear();
  return changed;
}

std::vector<double> Pass::values_at(double time) {
  const std::span<const double> values = switching_.evaluate(time, state_);
  return {values.begin(), values.end()};
}

// Many switches in time, such as a spline's knots, leave the derivatives without a corner.
bool Pass::signals_have_corner() {
  const double moment = 1e-4 * signals_.half_span();
  const auto slopes = [&](double time) {
    std::vector<double> values = values_at(time);
    values.resize(state_.size());
    return values;
  };
  const Point now = slopes(time_);
  const Point rise = moved(slopes(time_ + moment), now, -1);
  const Point fall = moved(slopes(time_ - moment), now, -1);
  return length(moved(rise, fall, 1)) > 0.01 * distance(rise, fall) + 1e-12 * length(now);
}

void Pass::note_jumps(bool in_state) {
  const System& system = *run_.system;
  const std::vector<double> after = values_at(time_);
  const auto any_jumps = [&](std::size_t first, std::size_t count, double least) {
    for (std::size_t i = first; i < first + count; ++i) {
      if (std::abs(after[i] - before_[i]) > least + 1e-9 * std::abs(after[i])) return true;
    }
    return false;
  };
  if (system.has_memory()) {
    const std::span slopes = std::span(after).first(system.states);
    const int order = any_jumps(0, system.states, 1e-6 * length(slopes)) ? 1 : 2;
    if (order == 1 || in_state || signals_have_corner())
      timing_.record_break(time_, state_, slopes, order);
  }
  const double instant = 100 * (shortest_stride() + std::max(time_ - signals_.smooth_end(), 0.0));
  const std::size_t effort = system.first_integrand() + kEffort;
  const double drift = instant * std::sqrt(before_[effort] + after[effort]);
  if (time_ > instant && any_jumps(system.first_input(), system.inputs, drift + 1e-9 * scale_))
    trace_.input_jumps = true;
}

// The error of a tick is in proportion to its length, so each level takes a quarter.
void Pass::watch_for_chatter() {
  constexpr unsigned kBlock = 64;
  constexpr double kTicksPerSwitch = 4;
  if (++switches_ % kBlock != 0) return;
  const double tick = std::ldexp(0.1 * std::sqrt(run_.tolerance), -2 * level_) / fastest_speed();
  if (time_ - std::exchange(block_of_switches_start_, time_) < kBlock * kTicksPerSwitch * tick)
    switching_.start_chatter(std::max(tick, 100 * shortest_stride()));
}

// An error is also large where the optimum has moved, so the inputs themselves must have left.
bool Pass::has_diverged() {
  if (tracker_.peak() <= run_.divergence * scale_) return false;
  const System& system = *run_.system;
  const std::size_t n = system.inputs;
  const auto read = [&](double time, std::span<const double> state) {
    readout_.set_time(time);
    readout_.set_state(state);
    std::vector<double> places;
    for (std::size_t i = 0; i < 2 * n; ++i) places.push_back(readout_[i]);
    return places;
  };
  if (first_inputs_.empty()) {
    const Evaluator setup(system.setup, run_.scenario);
    for (std::size_t i = 0; i < system.states; ++i) first_inputs_.push_back(setup[i]);
    first_inputs_ = read(0, first_inputs_);
    first_inputs_.resize(n);
    scale_ = std::fmax(scale_, readout_[2 * n + 2]);
  }
  const std::vector<double> places = read(time_, state_);
  scale_ = std::fmax(scale_, distance(std::span(places).last(n), first_inputs_));
  const double away = distance(std::span(places).first(n), first_inputs_);
  if (!(away > run_.divergence * scale_)) return false;
  // A dither that jumps has no speed to forecast its size from, so its first jump gives it.
  const bool may_be_dither =
      (system.digital || system.inputs_switch) && time_ <= run_.timeline->horizon() / 10;
  if (!may_be_dither || std::exchange(has_dither_scale_, true)) return true;
  scale_ = away;
  return false;
}

// A state that has rounded onto the optimum would stay there even if the loop turned unstable. A
// few last digits, other ones in each pass, bring that out.
bool Pass::shake_if_unresolved() {
  const System& system = *run_.system;
  const std::span inputs = std::span(trace_.inputs).last(system.inputs);
  if (system.digital || !switching_.is_plain() ||
      !(readout_[2 * system.inputs + 2] < 16 * kEpsilon * length(inputs)))
    return false;
  const double sign = (turn_ + trace_.integrals.size()) % 2 == 0 ? 1 : -1;
  for (const std::size_t i : system.coupled_states)
    state_[i] *= 1 + sign * static_cast<double>(2 + turn_) * kEpsilon;
  switching_.restart(time_, state_);
  lookout_.move_on(true);
  return true;
}

void Pass::stop(Outcome outcome) {
  if (done_) return;
  done_ = true;
  trace_.outcome = outcome;
  trace_.end_time = time_;
  trace_.peak_frequency = swings_.peak_frequency();
  if (outcome != Outcome::kFinished) return;
  trace_.final_error = readout_[2 * run_.system->inputs + 2];
  tracker_.skip(time_, trace_.final_error * trace_.final_error);
  trace_.peak_error = std::max(tracker_.peak(), trace_.final_error);
  trace_.settling_times = tracker_.settling_times();
}

void Pass::run_out_of_precision() {
  trace_.precision_end = time_;
  stop(Outcome::kUnresolved);
}

void Pass::note_averaging(double end, double neglect) {
  was_averaged_ = true;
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
  if (run_.system->infers_dither) trace_.cycles.push_back(swings_.cycles());
  const std::size_t interval = trace_.integrals.size() - 1;
  const double squared_error =
      trace_.integrals.back()[kSquaredError] / (time_ - run_.timeline->start(interval));
  swings_.set_error(std::sqrt(squared_error));
  trace_.cost_rounding.push_back(0);
  trace_.reading_gain.push_back(0);
  const bool has_converged = std::sqrt(squared_error) <= kConverged * tracker_.peak();
  if (run_.system->is_still && (has_converged || interval < kGainSamples)) {
    Evaluator gain(run_.system->reading_gain, run_.scenario);
    gain.set_time(time_);
    gain.set_state(state_);
    trace_.reading_gain.back() = gain[0];
  }
  if (!has_converged) return;
  readout_.bound_rounding(scratch_);
  trace_.cost_rounding.back() = scratch_[run_.system->readout.outputs()[2 * run_.system->inputs]];
  if (squared_error > least_squared_error_) return;
  least_squared_error_ = squared_error;
  trace_.peak_at_least_error = tracker_.peak();
  trace_.settling_at_least_error = tracker_.settling_times();
}

void Pass::prepare_stride() {
  while (next_sample_time() <= time_) add_sample(state_);
  if (done_ || time_ < signals_.end()) return;
  signals_.renew(time_, run_.timeline->horizon());
  spend(signals_.take_work());
}

}  // namespace seekbench
