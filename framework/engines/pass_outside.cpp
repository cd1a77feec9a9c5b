// What a pass does that calls outside code.

#include <memory>

#include "framework/engines/pass.hpp"

namespace seekbench {

void Pass::connect(OutsideLine& line) {
  if (run_.evaluation_budget <= 0) return stop(run_.when_spent);
  exchange_ = std::make_unique<Exchange>(run_, timing_, line);
  if (const auto failure = exchange_->failure()) return stop(*failure);
  // A law's first states, and the past before the start, may use the first answers.
  run_.scenario = exchange_->scenario();
  take_first_state();
  exchange_->at_start(state_);
  if (const auto failure = exchange_->failure()) return stop(*failure);
  timing_ = FeedbackTiming(*run_.system, run_.scenario, run_.timeline->horizon(), level_, state_);
  begin();
}

void Pass::start_again() noexcept {
  Run run = run_;
  run.scenario = given_scenario_;
  const int level = level_;
  const std::size_t turn = turn_;
  std::destroy_at(this);
  std::construct_at(this, run, level, turn);
}

std::span<const double> Pass::with_answers(double time, std::span<const double> state) {
  const std::span<const double> answers = exchange_->answered(time, point_at(time, state));
  if (const auto failure = exchange_->failure()) stop(*failure);
  return answers;
}

bool Pass::take_sample_with_code() {
  const auto has_failed = [&] {
    if (const auto failure = exchange_->failure()) stop(*failure);
    return done_;
  };
  const bool was_asked = exchange_->before_hold_ends(time_, state_);
  if (has_failed()) return true;
  if (timing_.end_hold(time_, state_) && !run_.system->events.empty()) go_on_from_new_state();
  exchange_->before_sample(time_, state_);
  if (has_failed()) return true;
  const bool sampled = timing_.sample(time_, state_);
  if (sampled) exchange_->after_sample(state_);
  if (has_failed()) return true;
  if ((sampled || was_asked) && (run_.system->program.watched || !run_.system->events.empty()))
    go_on_from_new_state();
  return sampled || was_asked;
}

bool Pass::is_constant_in_a_hold() const {
  const System& system = *run_.system;
  return system.digital && system.coasts && !system.program.watched && system.events.empty() &&
         system.scores.empty() && !system.delayed &&
         system.dynamics.first_time_step() == system.dynamics.first_state_step();
}

// Each hold's integrals are exact, with no step. One that ends inside an interval needs only the
// sample, of all that advance() does.
void Pass::add_up_holds() {
  const System& system = *run_.system;
  Evaluator values(system.dynamics, run_.scenario);
  while (!done_) {
    const double last = run_.timeline->end(trace_.integrals.size());
    const bool is_inside = timing_.next_instant() < last - timing_.slack();
    const double end = is_inside ? timing_.next_instant() : last;
    values.set_state(state_);
    Integrals integrals{};
    for (std::size_t k = 0; k < kIntegrands; ++k)
      integrals[k] = (end - time_) * values[system.first_integrand() + k];
    if (!all_finite(integrals) || !all_finite(state_)) return stop(Outcome::kNotFinite);
    const double squared_error = values[system.first_integrand() + kSquaredError];
    tracker_.hold(time_, end, squared_error);
    for (std::size_t i = 0; i < system.inputs && system.infers_dither; ++i) {
      swings_.add(
          i, 1, [&](std::size_t) { return values[system.first_input() + i]; },
          [&](std::size_t) { return end; });
    }
    while (!run_.sample_times.empty() && next_sample_time() < end) add_sample(state_);
    if (is_inside) {
      for (std::size_t k = 0; k < kIntegrands; ++k) open_integrals_[k] += integrals[k];
      time_ = end;
      take_sample_with_code();
      if (has_diverged()) stop(Outcome::kDiverged);
    } else {
      advance(end, state_, integrals);
    }
    if (++trace_.evaluations > run_.evaluation_budget) stop(run_.when_spent);
  }
}

}  // namespace seekbench
